"""Whether models that answer one question agree well enough to be believed."""

from collections.abc import Mapping

from durakit._messages import Message
from durakit._translation import tr
from durakit.units import check, check_years

__all__ = ["tenfold_caution"]


def tenfold_caution(initiation_years: Mapping[str, float], horizon_years: float = 1000) -> Message:
    """A caution if two models' times to corrosion differ tenfold or more, else ''.

    Times that are all under a year, or all beyond the horizon, lead to one decision and so agree.

    Parameters
    ----------
    initiation_years : dict
        Time to corrosion initiation by each model [years].
    horizon_years : float, default 1000
        Length of the period studied [years].

    Returns
    -------
    Message
        A caution with the code "models_disagree", or an empty message.

    Examples
    --------
    >>> tenfold_caution({"DuraCrete": 21, "fib 34": 6})
    ''
    """
    years = {
        name: float(check(name, each, 0, unit="years", infinite=True))
        for name, each in initiation_years.items()
    }
    horizon = check_years("horizon_years", horizon_years, above=True)
    if len(years) < 2:
        return Message("", "")
    first, *_, last = sorted(years, key=years.__getitem__)
    if years[last] < max(10 * years[first], 1) or years[first] > horizon:
        return Message("", "")
    return Message(
        "models_disagree",
        tr(
            "For the same concrete, the time to corrosion initiation by {longer} is at least ten "
            "times that by {shorter}. At least one of the two models is far from the truth. Plan "
            "on the shorter time until cores show which.",
            longer=last,
            shorter=first,
        ),
    )
