"""Who may see a plan: whoever may read the DAG. Airflow itself guards no route of a plugin."""

from typing import Annotated

from airflow.api_fastapi.core_api.security import bearer_scheme, get_user, requires_access_dag
from fastapi import Depends, HTTPException, Request, status
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPAuthorizationCredentials

from routing_core.runtime import DAG_ID


async def may_read_the_dag(
    request: Request, bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(bearer_scheme)]
) -> None:
    """Raise 401 where logging in would help, and 403 where it would not."""
    try:
        user = await get_user(request, bearer_credentials=bearer)
    except HTTPException:  # Airflow gives 403 for a token that it does not know
        raise HTTPException(status.HTTP_401_UNAUTHORIZED, "Log in to Airflow to see the plan.") from None
    try:
        await run_in_threadpool(requires_access_dag("GET", param_dag_id=DAG_ID), request, user)
    except HTTPException:
        refusal = f"The plan is for those who may read the DAG {DAG_ID}. Ask Airflow's administrator."
        raise HTTPException(status.HTTP_403_FORBIDDEN, refusal) from None
