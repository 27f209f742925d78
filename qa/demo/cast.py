"""The made-up people of the demo."""

from dataclasses import dataclass

from forms.declare.form import Role
from qa.accounts.operations import add_user
from qa.accounts.queries import find_user
from qa.dossiers.filing import set_filing
from qa.projects.actors import Actor
from qa.projects.models import Party
from qa.projects.operations import add_member, add_project, describe_project

PASSWORD = "anchor-demo"


@dataclass(frozen=True)
class Person:
    login: str
    printed_name: str
    role: Role
    party: Party | None = None


PEOPLE = (
    Person("recorder", "李建国", Role.RECORDER),
    Person("inspector", "王晓梅", Role.INSPECTOR),
    Person("supervisor", "陈志远", Role.SUPERVISOR),
    Person("tester", "赵敏", Role.TESTER),
    Person("manager", "周文华", Role.MANAGER),
    Person("owner", "孙海涛", Role.COSIGNER),
    Person("designer", "林书远", Role.COSIGNER, Party.DESIGNER),
)
Cast = dict[str, Actor]
"""The people of one project, by login."""


def open_accounts() -> None:
    for person in PEOPLE:
        add_user(person.login, PASSWORD, full_name=person.printed_name, is_admin=person.role is Role.MANAGER)


def open_project(code: str, name: str, standard: str) -> Cast:
    project = add_project(code, f"{name}（虚构演示数据）", standard, full_checklist=True)
    console = Actor.at_console(code)
    describe_project(
        console,
        name=project.name,
        contract_number=f"{code}/C2-01",
        companies={
            "contractor": "示例基础工程有限公司",
            "supervisor": "示例工程监理有限公司",
            "owner": "示例建设开发有限公司",
            "designer": "示例勘测设计研究院",
            "laboratory": "示例工程检测中心",
        },
        time_zone=project.time_zone,
        bilingual_sheets=False,
    )
    set_filing(console, {"reference": f"{code}-{{分部}}-###", "retention": "永久", "secrecy": "内部"})
    for person in PEOPLE:
        add_member(console, person.login, "", [person.role], party=person.party)
    return {person.login: Actor.of(find_user(person.login), project) for person in PEOPLE}
