"""The carbonation paper's network and tables, with our values beside the printed ones."""

from typing import Any

from durakit.blocks import percent, plain
from durakit.display.drawing import limit
from durakit.display.figures import figure
from durakit.display.network import draw_network
from durakit.display.outputs import table
from durakit.display.updating import show_forecast, show_laws
from durakit.inference import carbonation_paper as paper
from durakit.inference.carbonation_study import Pass
from durakit.studies.updating import Update
from durakit.studies.updating._wording import BETA_AXES, LABELS, SYMBOLS
from durakit.studies.updating_paper import AGES_YEARS, PRINTED, PaperStudy

__all__ = [
    "show_factor_two",
    "show_form",
    "show_lives",
    "show_network",
    "show_own_passes",
    "show_passes",
]

_STAGES = {"prior": "prior", "posterior": "printed posterior"}


def show_network(study: PaperStudy) -> None:
    """The network before and after Jeffrey's rule."""
    with figure("The network before the update, with each mean ± sd.", height=2.7) as ax:
        draw_network(ax, study.network, LABELS)
    with figure("The network after the measured depths are imposed.", height=2.7) as ax:
        draw_network(ax, study.updated, LABELS, {"depth_mm": study.evidence})


def show_passes(study: PaperStudy) -> None:
    """Our successive updates beside the paper's Table 3."""

    def row(name: str, index: int, step: Pass) -> dict[str, Any]:
        law, printed = step.laws.get(name), paper.PASSES[name][index]
        mean, sd = (law.mean, law.sd) if law else (step.depth_mean_mm, step.depth_sd_mm)
        cells = {"Variable": LABELS[name], "Passes": index, "Mean": mean}
        cells |= {"Printed mean": printed[0], "Sd": sd, "Printed sd": printed[1]}
        if law and index < 3:
            cells["Reduction (%)"] = 100 * step.variance_reduction[name]
            cells["Printed (%)"] = paper.VARIANCE_REDUCTIONS[name][index]
        return cells

    rows = [row(name, index, step) for name in LABELS for index, step in enumerate(study.passes)]
    table("Successive updates without the factor 2, beside the paper's Table 3", rows)


def show_factor_two(study: PaperStudy) -> None:
    """The printed depths and lives beside ours, without and with the 2 under the root."""
    names = {
        "depth": "Mean depth at 7 years, {} laws (mm)",
        "life": "5 % life under 15 mm, {} laws (years)",
    }
    rows = [
        {"Quantity": name.format(label)}
        | dict(
            zip(["Without the 2", "With the 2", "Printed"], study.forms[key, stage], strict=True)
        )
        for key, name in names.items()
        for stage, label in _STAGES.items()
    ]
    table("Which form of the model gives the printed values", rows)


def show_lives(study: PaperStudy) -> None:
    """Our fractiles of life beside the paper's Table 4."""
    for stage, label in _STAGES.items():
        rows = []
        for cover, printed in PRINTED[stage][2].items():
            ours = study.lives_years[stage, *cover].round().astype(int)
            rows += _beside(cover, [percent(share) for share in paper.FRACTILES], ours, printed)
        table(
            f"Fractiles of life in years under the {label} laws, beside the paper's Table 4", rows
        )


def show_form(study: PaperStudy) -> None:
    """Our importances beside the paper's Table 5, and FORM's β against age."""
    rows, headers = [], [*SYMBOLS.values(), "The cover", "Sum"]
    for cover, printed in paper.IMPORTANCES.items():
        ours = [round(share, 1) for share in study.importances[cover]]
        rows += _beside(cover, headers, [*ours, sum(ours)], [*printed, sum(printed)])
    table("FORM importances in % at 7 years, beside the paper's Table 5", rows)
    caption = "FORM's reliability index under the paper's prior and printed posterior laws."
    with figure(caption, 2, 3, sharey=True) as axes:
        for (stage, mean, cov), betas in study.betas.items():
            when, color = ("Before", "C7") if stage == "prior" else ("After", "C0")
            style = {"color": color, "label": f"{when}, CoV {plain(cov)}"}
            axes[int(mean == 25)].plot(AGES_YEARS, betas, "-" if cov == 0.1 else ":", **style)
        for ax, mean in zip(axes, [15, 25], strict=True):
            limit(ax, 1.3, f"Target {plain(1.3)}")
            ax.set(title=f"Cover of {mean} mm", xlabel=BETA_AXES[0])
        axes[0].set_ylabel(BETA_AXES[1])
        axes[0].legend(ncols=2, fontsize=7.5)


def show_own_passes(update: Update) -> None:
    """The paper's method beside the joint update, on the inputs of the lesson."""
    show_laws(update, with_passes=True)
    rows = [
        {"Before pass": index}
        | {SYMBOLS[name]: 100 * share for name, share in step.variance_reduction.items()}
        for index, step in enumerate(update.passes[:-1], 1)
    ]
    table("Variance reduction in %", rows)
    show_forecast(update, with_passes=True)


def _beside(
    cover: tuple[int, float], headers: list[str], ours: Any, printed: Any
) -> list[dict[str, Any]]:
    return [
        {"Cover": f"{cover[0]} mm, CoV {plain(cover[1])}", "Source": source}
        | dict(zip(headers, values, strict=True))
        for source, values in [("Ours", ours), ("Printed", printed)]
    ]
