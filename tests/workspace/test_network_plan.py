from hypodesk.workspace.attachments import Attachment
from hypodesk.workspace.network.plan import Plan, keeping, kept_plan


def test_a_plan_without_a_box_or_errors_of_its_search_opens():
    found = {"chosen": [3], "sites": [], "log_det": 1.0, "names": [], "shares": [], "gains": []}
    found |= {"unknowns": 4, "added": [], "switched_off": []}
    values = dict(keeping(Plan(choose=2)).attachment.values) | {"found": found}
    del values["region"]
    plan = kept_plan(Attachment(values))
    assert (plan.choose, plan.region, plan.found.chosen, plan.found.after_km) == (2, None, (3,), ())
