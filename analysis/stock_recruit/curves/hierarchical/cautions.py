"""What may mislead in a shared fit. Each doubt is put in two ways: of all the stocks, and on one stock's own page."""

from collections.abc import Sequence

from analysis.core.messages import Message, note, set_to, warning
from analysis.core.telling import about
from analysis.core.words import listed
from analysis.stock_recruit.curves.bayesian.posterior import VAGUE_RATIO
from analysis.stock_recruit.curves.hierarchical.member_fit import MemberFit
from analysis.stock_recruit.curves.hierarchical.settings import SharedSettings

_STRONG_PULL, _OFTEN_NOT_VIABLE, _FEW_STOCKS = 1.5, 0.05, 6
_FOUNDATION = (
    "The Foundation's priors hold each capacity far more tightly than its CV says, so intervals are too narrow."
)
_ALIKE = "Take it out of the shared fit if it is not like them."
_EDGE = "reaches productivities that no salmon has, where it is cut off, so its benchmarks mean nothing."
_CONFLICT = "Check its capacity against its spawners, and the units of both."
_SEE_PRIOR = "Compare the prior on capacity with its posterior."


def of_region(fits: Sequence[MemberFit], settings: SharedSettings) -> list[Message]:
    def named(chosen: Sequence[MemberFit]) -> str:
        return listed((own.member.name for own in chosen), most=25)

    messages = []
    if decided := [own for own in fits if _decides_zone(own)]:
        changes = (f"{own.member.name} ({own.zones[0]} with it, {own.zones[1]} without)" for own in decided)
        messages.append(warning(f"The capacity prior decides the status of {listed(changes, most=25)}.", _SEE_PRIOR))
    if rescued := [own for own in fits if _is_rescued(own)]:
        text = (
            f"Fitted alone, {named(rescued)} would most likely not replace {'themselves' if rescued[1:] else 'itself'}."
        )
        messages.append(warning(f"{text} The benchmarks rest on the other stocks.", _ALIKE))
    if beyond := [own for own in fits if own.at_edge]:
        messages.append(warning(f"The fit of {named(beyond)} {_EDGE}", _CONFLICT))
    if pulled := [own for own in fits if _is_pulled(own) and own not in decided]:
        text = f"The capacity prior moves S_MSY by a factor of over {_STRONG_PULL} for {named(pulled)}."
        messages.append(warning(text, _SEE_PRIOR))
    if settings.priors == "foundation":
        messages.append(warning(_FOUNDATION, remedy=set_to("Use the CVs as stated", priors="default")))
    if vague := [own for own in fits if _is_vague(own)]:
        text = f"S_MSY is poorly known for {named(vague)}: its upper limit is over {VAGUE_RATIO} times its lower limit."
        messages.append(warning(text, "A capacity from a lake or habitat study would narrow it."))
    if failing := [own for own in fits if own.shared.not_viable > _OFTEN_NOT_VIABLE]:
        text = f"There is a chance of over {_OFTEN_NOT_VIABLE:.0%} that the stock cannot replace itself for"
        messages.append(warning(f"{text} {named(failing)}. Benchmarks leave those draws out."))
    if len(fits) < _FEW_STOCKS:
        messages.append(note(f"With only {len(fits)} stocks, how much they differ rests partly on its prior."))
    text = "Good and bad years that the stocks share are not modeled, so their mean productivity looks too precise."
    return [*messages, note(text, "Share only among stocks of one species, life history and region.")]


def of_member(fit: MemberFit, settings: SharedSettings) -> list[Message]:
    messages, s_msy, most = [], fit.shared.median("s_msy"), fit.member.spawners.max()
    if fit.vague and (_decides_zone(fit) or _is_pulled(fit)):
        status = f" Its current spawners would be {fit.zones[1]}, and not {fit.zones[0]}." * _decides_zone(fit)
        text = (
            f"The capacity prior weighs heavily. Without it, S_gen would be {about(fit.vague.median('s_gen'))} and "
            f"S_MSY {about(fit.vague.median('s_msy'))}.{status}"
        )
        messages.append(warning(text, _SEE_PRIOR))
    if _is_rescued(fit):
        text = "By its own broods, the stock most likely does not replace itself. Its curve rests on the other stocks."
        messages.append(warning(text, _ALIKE))
    if fit.at_edge:
        messages.append(warning(f"The fit {_EDGE}", _CONFLICT))
    if settings.priors == "foundation" and fit.member.has_capacity:
        messages.append(warning(_FOUNDATION))
    if _is_vague(fit):
        text = f"S_MSY is poorly known: its upper limit is over {VAGUE_RATIO} times its lower limit."
        messages.append(warning(text, "A capacity from a lake or habitat study would narrow it."))
    if fit.shared.not_viable >= 0.001:
        text = f"In {fit.shared.not_viable:.1%} of draws the stock cannot replace itself."
        text += " The benchmarks leave those draws out." if fit.shared.exist else " It has no benchmarks."
        messages.append((warning if fit.shared.not_viable > _OFTEN_NOT_VIABLE else note)(text))
    if s_msy and s_msy > most:
        messages.append(warning(f"S_MSY is above the largest escapement, {about(most)}, so it is an extrapolation."))
    return messages


def _decides_zone(fit: MemberFit) -> bool:
    return all(fit.zones) and fit.zones[0] != fit.zones[1]


def _is_rescued(fit: MemberFit) -> bool:
    return fit.shared.exist and not fit.alone.exist


def _is_pulled(fit: MemberFit) -> bool:
    return max(fit.pull, 1 / fit.pull) > _STRONG_PULL


def _is_vague(fit: MemberFit) -> bool:
    lower, _, upper = fit.shared.limits("s_msy")
    return bool(lower and upper and upper > VAGUE_RATIO * lower)
