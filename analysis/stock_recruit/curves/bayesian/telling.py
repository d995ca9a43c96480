"""A report's account of a Bayesian curve, and the parts of it that the state-space model shares."""

from analysis.core.method import Recipe
from analysis.core.telling import S_MSY, Equation, Finding, Telling, with_interval
from analysis.core.units import with_minus
from analysis.core.words import counted, listed
from analysis.salmon.citations import FLEISCHMAN_2013, RICKER_1975
from analysis.stock_recruit.citations import BEVERTON_HOLT_1957, PETERMAN_2003
from analysis.stock_recruit.curves.bayesian.model import MOST_WALK_SIGMA
from analysis.stock_recruit.curves.bayesian.priors import Priors
from analysis.stock_recruit.curves.draws import CURVES, model_name
from analysis.stock_recruit.phrases import SPAWNERS_AND_RECRUITS, of, percent, years_used

AR1_ERRORS = (
    r"$\varepsilon_y$ is a first-order autoregressive, or AR(1), error with autocorrelation $\phi$ and normal "
    r"innovations of standard deviation $\sigma$"
)
GAMMA_PRIOR = r"a vague inverse-gamma prior on $\sigma^2$"


def tell(recipe: Recipe) -> Telling:
    settings = recipe.settings
    ricker, walk = settings.curve == "ricker", settings.productivity == "random-walk"
    source = RICKER_1975 if ricker else BEVERTON_HOLT_1957
    alpha, crowding = r"\alpha_y" if walk else r"\alpha", r"\beta S_y" if ricker else r"\ln(1 + \beta S_y)"
    effects = r" + \sum_{k} \gamma_k X_{k,y}" * bool(settings.covariates)
    errors = (
        AR1_ERRORS
        if settings.productivity == "ar1"
        else r"$\varepsilon_y$ is an independent normal error with standard deviation $\sigma$"
    )
    model = (
        rf"where {SPAWNERS_AND_RECRUITS}, ${alpha}$ is recruits per spawner at low escapement, $\beta$ measures "
        f"density dependence, and {errors}."
    )
    if settings.covariates:
        names = listed(
            (f"{name} (lag {with_minus(str(lag))})" for name, lag in settings.covariates), most=len(settings.covariates)
        )
        model += (
            r" Each $\gamma_k$ is the effect of a standardized covariate $X_k$, lagged in years from the brood year: "
            f"{names}. Reference points were calculated at the covariate means."
        )
    if walk:
        broods = f"the last {counted(settings.recent_broods, 'brood')}" if settings.recent_broods else "all broods"
        model += (
            rf" Log productivity, ln $\alpha_y$, followed a random walk ({PETERMAN_2003}), and its mean over {broods} "
            "was used for reference points."
        )
    variance = f"uniform priors up to {MOST_WALK_SIGMA:g} on the standard deviations" if walk else GAMMA_PRIOR
    jeffreys = not ricker and settings.beta_prior == "jeffreys"
    methods: list[str | Equation] = [
        f"The {CURVES[settings.curve]} spawner-recruit model ({source}) was fitted by Bayesian methods, with "
        "escapements and recruits treated as known:",
        Equation(rf"\ln(R_y / S_y) = \ln {alpha} - {crowding}{effects} + \varepsilon_y,"),
        model,
        f"{priors_text(settings, variance, ar1=settings.productivity == 'ar1', jeffreys=jeffreys)} Following "
        f"Fleischman et al. (2013), reference points were calculated for each of {settings.draws:,} independent "
        f"posterior draws. {estimates_text(settings)}",
    ]
    fitted = f"brood years {years_used(recipe.result.tables['productivity'].years)}"
    findings = posterior_findings(recipe, model_name(settings.curve, settings.productivity), fitted)
    brief = "That model lets productivity drift from brood to brood." * walk
    return Telling(methods, findings, [source, FLEISCHMAN_2013, *[PETERMAN_2003] * walk], brief)


def priors_text(priors: Priors, variance: str, *, ar1: bool, jeffreys: bool = False) -> str:
    low, high = (with_minus(f"{bound:g}") for bound in (priors.ln_alpha_min, priors.ln_alpha_max))
    parts = [
        rf"a uniform prior on ln $\alpha$ from {low} to {high}",
        rf"a {'Jeffreys' if jeffreys else 'uniform'} prior on $\beta$ from {priors.beta_min:g} to {priors.beta_max:g} "
        "divided by the largest escapement",
        *[rf"a uniform prior on $\phi$ within ±{priors.phi_max:g}"] * ar1,
        variance + rf", with $\sigma$ at least {priors.sigma_min:g}" * bool(priors.sigma_min),
    ]
    return f"The model had {', '.join(parts[:-1])}, and {parts[-1]}."


def estimates_text(priors: Priors) -> str:
    correction = (
        "was applied, so reference points describe mean"
        if priors.bias_correction
        else "was not applied, so reference points describe median"
    )
    return (
        f"The lognormal correction {correction} recruitment. Estimates are posterior medians with "
        f"{percent(priors.level)} credible intervals."
    )


def posterior_findings(recipe: Recipe, model: str, fitted: str) -> list[Finding]:
    values, level, model = recipe.result.values, recipe.settings.level, model[0].upper() + model[1:]
    if not values["s_msy"]:
        if values.get("converged") == 0:
            text = f"{model}{of(recipe.stock)} did not converge, so it gave no reference points."
            return [Finding(text, ("convergence",))]
        replaces = bool(values["u_msy"])
        reason = (
            "the data showed no density dependence"
            if replaces
            else "the stock did not replace itself in most posterior draws"
        )
        text = f"{model}, fitted to {fitted}, gave no estimate of {S_MSY}{of(recipe.stock)}, because {reason}."
        return [Finding(text, ("summary",), ("curve",))]
    s_msy, msy = (
        with_interval(values[name], values[f"{name}_lower"], values[f"{name}_upper"], level)
        for name in ("s_msy", "msy")
    )
    return [
        Finding(f"{model} estimated {S_MSY}{of(recipe.stock)} at {s_msy} from {fitted}.", ("summary",), ("curve",)),
        Finding(f"The maximum sustained yield was {msy}, at a harvest rate of {values['u_msy']:.0%}."),
    ]
