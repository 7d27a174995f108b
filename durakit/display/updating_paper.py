"""The carbonation paper's network and tables, with our values beside the printed ones."""

from typing import Any

from durakit._translation import later, tr
from durakit.blocks import percent, plain
from durakit.display.drawing import limit
from durakit.display.figures import figure
from durakit.display.network import draw_network
from durakit.display.outputs import table
from durakit.display.updating import show_forecast, show_laws
from durakit.inference import carbonation_paper as paper
from durakit.inference.carbonation_study import Pass
from durakit.studies.updating import Update
from durakit.studies.updating._wording import LABELS, SYMBOLS, beta_axes, labels
from durakit.studies.updating_paper import AGES_YEARS, PRINTED, PaperStudy

__all__ = [
    "show_factor_two",
    "show_form",
    "show_lives",
    "show_network",
    "show_own_passes",
    "show_passes",
]

_FORMS = {
    ("depth", "prior"): later("Prior mean depth at 7 years (mm)"),
    ("depth", "posterior"): later("Posterior mean depth at 7 years (mm)"),
    ("life", "prior"): later("Prior 5 % fractile of the life, for 15 mm of cover (years)"),
    ("life", "posterior"): later("Posterior 5 % fractile of the life, for 15 mm of cover (years)"),
}
_LIVES = {
    "prior": later("Prior fractiles of the service life in years, beside the paper's Table 4"),
    "posterior": later(
        "Posterior fractiles of the service life in years, beside the paper's Table 4"
    ),
}


def show_network(study: PaperStudy) -> None:
    """The network before and after Jeffrey's rule.

    Parameters
    ----------
    study : PaperStudy
        What `repeat_paper` returned.
    """
    with figure(
        tr("The network before the update, with each mean ± standard deviation."), height=2.7
    ) as ax:
        draw_network(ax, study.network, labels())
    with figure(tr("The network after the update with the measured depths."), height=2.7) as ax:
        draw_network(ax, study.updated, labels(), {"depth_mm": study.evidence})


def show_passes(study: PaperStudy) -> None:
    """Our successive updates beside the paper's Table 3.

    Parameters
    ----------
    study : PaperStudy
        What `repeat_paper` returned.
    """

    def row(name: str, index: int, step: Pass) -> dict[str, Any]:
        law, printed = step.laws.get(name), paper.PASSES[name][index]
        mean, sd = (law.mean, law.sd) if law else (step.depth_mean_mm, step.depth_sd_mm)
        cells = {tr("Variable"): labels()[name], tr("Passes"): index, tr("Mean"): mean}
        cells |= {tr("Paper's mean"): printed[0], tr("Standard deviation"): sd}
        cells[tr("Paper's standard deviation")] = printed[1]
        if law and index < 3:
            cells[tr("Variance reduction (%)")] = 100 * step.variance_reduction[name]
            cells[tr("Paper's reduction (%)")] = paper.VARIANCE_REDUCTIONS[name][index]
        return cells

    rows = [row(name, index, step) for name in LABELS for index, step in enumerate(study.passes)]
    table(tr("Successive updates without the factor 2, beside the paper's Table 3"), rows)


def show_factor_two(study: PaperStudy) -> None:
    """The printed depths and lives beside ours, without and with the 2 under the root.

    Parameters
    ----------
    study : PaperStudy
        What `repeat_paper` returned.
    """
    headers = [tr("Without the factor 2"), tr("With the factor 2"), tr("Paper")]
    rows = [
        {tr("Quantity"): tr(name)} | dict(zip(headers, study.forms[key], strict=True))
        for key, name in _FORMS.items()
    ]
    table(tr("Which form of the model gives the paper's values"), rows)


def show_lives(study: PaperStudy) -> None:
    """Our fractiles of the service life beside the paper's Table 4.

    Parameters
    ----------
    study : PaperStudy
        What `repeat_paper` returned.
    """
    for stage, title in _LIVES.items():
        rows = []
        for cover, printed in PRINTED[stage][2].items():
            ours = study.lives_years[stage, *cover].round().astype(int)
            rows += _beside(cover, [percent(share) for share in paper.FRACTILES], ours, printed)
        table(tr(title), rows)


def show_form(study: PaperStudy) -> None:
    """Our squared sensitivity factors beside the paper's Table 5, and FORM's β against age.

    Parameters
    ----------
    study : PaperStudy
        What `repeat_paper` returned.
    """
    rows, headers = [], [*SYMBOLS.values(), tr("Cover (%)"), tr("Sum")]
    for cover, printed in paper.IMPORTANCES.items():
        ours = [round(share, 1) for share in study.importances[cover]]
        rows += _beside(cover, headers, [*ours, sum(ours)], [*printed, sum(printed)])
    table(tr("Squared sensitivity factors α² in % at 7 years, beside the paper's Table 5"), rows)
    caption = tr(
        "The reliability index by FORM, with the paper's prior and posterior distributions."
    )
    with figure(caption, 2, 3, sharey=True) as axes:
        for (stage, mean, cov), betas in study.betas.items():
            label, color = tr("Posterior, CoV {cov}", cov=plain(cov)), "C0"
            if stage == "prior":
                label, color = tr("Prior, CoV {cov}", cov=plain(cov)), "C7"
            style = {"color": color, "label": label}
            axes[int(mean == 25)].plot(AGES_YEARS, betas, "-" if cov == 0.1 else ":", **style)
        for ax, mean in zip(axes, [15, 25], strict=True):
            limit(ax, 1.3, tr("Target"))
            ax.set(title=tr("Cover of {cover} mm", cover=plain(mean)), xlabel=beta_axes()[0])
        axes[0].set_ylabel(beta_axes()[1])
        axes[1].legend(loc="upper left", bbox_to_anchor=(1, 1))  # not translated


def show_own_passes(update: Update) -> None:
    """The paper's method beside the joint update, on the inputs of the lesson.

    Parameters
    ----------
    update : Update
        What `update_forecast` returned.
    """
    show_laws(update, with_passes=True)
    rows = [
        {tr("Before pass"): index}
        | {SYMBOLS[name]: 100 * share for name, share in step.variance_reduction.items()}
        for index, step in enumerate(update.passes[:-1], 1)
    ]
    table(tr("Variance reduction in %"), rows)
    show_forecast(update, with_passes=True)


def _beside(
    cover: tuple[int, float], headers: list[str], ours: Any, printed: Any
) -> list[dict[str, Any]]:
    text = tr("{cover} mm, CoV {cov}", cover=plain(cover[0]), cov=plain(cover[1]))
    return [
        {tr("Cover"): text, tr("Source"): source} | dict(zip(headers, values, strict=True))
        for source, values in [(tr("Ours"), ours), (tr("Paper"), printed)]
    ]
