"""The order of work (10.1.3, 8.5.10, 8.5.11)."""

from forms.facts import Entries
from forms.sl212.design import grouted_whole, has_duct
from forms.sl212.f2 import F2
from forms.sl212.f3 import F3
from forms.sl212.f4 import F4
from forms.sl212.f5 import F5
from forms.sl212.f6 import F6
from forms.standard import Step

HOLE, TENDON, PIER, TENSIONING = Step(F2), Step(F3), Step(F4), Step(F5)
BOND, FREE, WHOLE = Step(F6, "bond"), Step(F6, "free"), Step(F6, "whole")
STEPS = (HOLE, TENDON, BOND, WHOLE, PIER, TENSIONING, FREE)


def order_of_work(design: Entries) -> tuple[Step, ...]:
    if has_duct(design):
        return HOLE, TENDON, PIER, TENSIONING, WHOLE
    if grouted_whole(design):
        return HOLE, TENDON, WHOLE, PIER, TENSIONING
    return HOLE, TENDON, BOND, PIER, TENSIONING, FREE
