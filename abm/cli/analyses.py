"""Commands that put a question to a scenario."""

from typing import Annotated

from typer import Exit, Option

import abm
from abm.cli import options
from abm.cli.output import deliver, progress_bar
from abm.cli.preparing import prepare
from abm.errors import InputError


def check(
    scenario: options.Scenario,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
) -> None:
    """Validate a scenario and show its rates by age, without simulating."""
    from abm.studies.check import Check

    result = Check(prepare(scenario, assignments))
    deliver(result, as_json=as_json, out=None, overwrite=False)


def project(
    scenario: options.Scenario,
    steps: options.Steps = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    details: Annotated[
        bool,
        Option("--details", help="Also print rates by age, pairing's conditions and closed forms."),
    ] = False,
) -> None:
    """Project without chance: growth rate, trajectory, structure, R0 and generation time."""
    result = abm.project(prepare(scenario, assignments, out, overwrite), steps=steps)
    deliver(result, as_json=as_json, out=out, overwrite=overwrite)
    if details and not as_json:
        from rich.console import Console

        from abm.report.display import print_blocks
        from abm.report.summaries.project_details import blocks

        print()
        print_blocks(blocks(result.to_dict()), Console())


def run(
    scenario: options.Scenario,
    steps: options.Steps = None,
    replicates: options.Replicates = None,
    seed: options.Seed = None,
    draws: Annotated[
        int | None, Option(metavar="N", help="Draws from [uncertainty]; each gets --replicates.")
    ] = None,
    rare: Annotated[
        bool | None, Option("--rare/--no-rare", help="For a risk too small to count directly.")
    ] = None,
    engine: options.Engine = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    all_trajectories: Annotated[
        bool, Option("--all-trajectories", help="Save every replicate, not just the first 100.")
    ] = False,
) -> None:
    """Run replicates: the risk of extinction, beside the projection."""
    loaded = prepare(scenario, assignments, out, overwrite)
    with progress_bar("Running replicates") as progress:
        result = abm.simulate(
            loaded,
            steps=steps,
            replicates=replicates,
            seed=seed,
            engine=engine,
            jobs=jobs,
            scheduler=scheduler,
            draws=draws,
            rare=rare,
            all_trajectories=all_trajectories,
            progress=progress,
        )
    deliver(result, as_json=as_json, out=out, overwrite=overwrite)


def converge(
    scenario: options.Scenario,
    sizes: Annotated[
        str, Option(metavar="N,N,...", help="Population sizes to hold the agents at.")
    ] = "100,1000,10000",
    tolerance: Annotated[
        float, Option(metavar="SHARE", help="How near to lambda counts as agreeing; 0.01 is 1%.")
    ] = 0.01,
    steps: Annotated[
        int | None, Option(metavar="N", help="Steps measured after the burn-in. Default: chosen.")
    ] = None,
    replicates: Annotated[
        int | None, Option(metavar="N", help="At the largest size. Default: as many as needed.")
    ] = None,
    seed: options.Seed = None,
    engine: Annotated[
        str | None, Option(metavar="NAME", help="mesa (default) or compiled.")
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    assignments: options.Assignments = None,
    as_json: options.Json = False,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Check that the agents grow at the projection's rate.

    Exits with status 1 if they differ.
    """
    loaded = prepare(scenario, assignments, out, overwrite)
    with progress_bar("Measuring growth") as progress:
        result = abm.converge(
            loaded,
            sizes=_parse_sizes(sizes),
            tolerance=tolerance,
            steps=steps,
            replicates=replicates,
            seed=seed,
            engine=engine,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    deliver(result, as_json=as_json, out=out, overwrite=overwrite)
    if result.verdict == "differs":
        raise Exit(1)


def _parse_sizes(text: str) -> list[int]:
    try:
        # PowerShell turns an unquoted 100,1000 into 100 1000.
        return [int(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(
            f"--sizes is {text}, but it must be whole numbers and commas, as in 100,1000,10000."
        ) from None
