"""The AnchorQA application. Everything here is internal; the commands and routes are the interface."""
