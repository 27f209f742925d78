"""Where the command starts, and each process that it spawns."""

import gc

# Before anything is imported: by default, a quarter of the start-up goes into looking for cycles.
gc.set_threshold(20_000)


def main() -> None:
    from qa import cli

    cli.main()


if __name__ == "__main__":
    main()
