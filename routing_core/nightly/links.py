"""The link from a run to the plan that it published."""

from typing import Any

from airflow.sdk import BaseOperator, BaseOperatorLink
from airflow.sdk.execution_time.xcom import XCom

from fuelroute_plugin import page_url


class PlanLink(BaseOperatorLink):
    """For `publish`, which returns the plan's id. Airflow hides a link that is empty."""

    name = "Fuel plan"

    def get_link(self, operator: BaseOperator, *, ti_key: Any) -> str:
        plan_id = XCom.get_value(ti_key=ti_key, key=XCom.XCOM_RETURN_KEY)
        return "" if plan_id is None else page_url(plan_id)
