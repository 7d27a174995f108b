"""The inputs of a condition survey, which are the parameters of lesson 17."""

from pathlib import Path

from scipy.special import ndtr

from durakit._declaration import ask, assume
from durakit._quantities import Quantity
from durakit._translation import tr
from durakit.data.decoding import read_bytes
from durakit.studies import _inputs
from durakit.studies._structure.file_settings import Texts
from durakit.studies._structure.inputs import STRUCTURE, ConditionFiles, survey_file
from durakit.units import InputError

_MAIN = ["potential_file", "electrode", "damage_file", "cover_file", "specified_cover_mm"]


class ConditionInputs(
    ConditionFiles, _inputs.DepthTable, _inputs.TitleBlock, main=[*_MAIN, "target_beta"]
):
    """The inputs of `study_condition`, and of lesson 17."""

    _reads = _needs = ("potential_file", "damage_file", "cover_file")

    cover_file: Texts = survey_file("Table of cover readings", "covers", STRUCTURE)
    data_file: str = ask("", "Survey workbook", help="It stands for the other files")
    specified_cover_mm: float | None = ask(
        None,
        "Specified minimum cover",
        Quantity("mm", 5, 500),
        help="It is the nominal cover less the allowance for deviation",
    )
    accepted_low_cover: float = assume(
        0.05, "Proportion accepted under the specified cover", _inputs.FRACTION
    )
    target_beta: float = assume(
        1.3,
        "Target reliability index",
        Quantity("", -4, 4),
        help="It sets the accepted proportion of active steel: 1.3 accepts about 10 %",
    )
    group_by: str = ask(
        "",
        "Column that names the zones",
        help='If empty, one is looked for; "none" makes a single zone',
    )
    remarks: str = ask("", "The author's remarks, for the first page", section="The report")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.data_file:  # a workbook would have made way for its sheets
            read_bytes(Path(self.data_file).expanduser())
            message = tr(
                "Here data_file must be a workbook from `durakit template`. Give other tables as "
                "potential_file, damage_file or cover_file."
            )
            raise InputError(message, code="not_a_workbook", parameter="data_file")

    @property
    def accepted(self) -> float:
        """The accepted proportion of active steel."""
        return float(ndtr(-self.target_beta))
