# Times one fit of the 2014 Kuskokwim model with standard errors, by optim and by TMB.
# Run by benchmarks/multi_index.py, in a folder that holds data.R and multi_index.cpp.
source("data.R")
suppressMessages(library(TMB))
sizes <- c(ln_run = length(d$harvest), ln_k = max(d$project), ln_q = max(d$gear), ln_m = max(d$project))
part <- factor(rep(names(sizes), sizes), names(sizes))

nll <- function(x) {
  p <- split(x, part)
  run <- exp(p$ln_run)
  mean <- (run - d$harvest)[d$year] / exp(p$ln_k)[d$project]
  residual <- log(d$effort) + p$ln_q[d$gear] - log(-log(1 - d$needed / run[d$week_year]))
  -sum(dnbinom(d$fish, size = exp(p$ln_m)[d$project], mu = mean, log = TRUE)) +
    0.5 * sum(((d$total - run[d$total_year]) / d$total_se)^2) +
    0.5 * sum(tabulate(d$gear) * log(rowsum(residual^2, d$gear)))
}

by_optim <- function() {
  fit <- optim(start, nll, method = "L-BFGS-B", lower = lower, upper = upper, hessian = TRUE, control = list(maxit = 1000))
  c(fit$value, sqrt(diag(solve(fit$hessian))))
}

by_tmb <- function() {
  indices <- c("year", "project", "total_year", "week_year", "gear")
  data <- modifyList(d, lapply(d[indices], function(index) index - 1))
  model <- MakeADFun(data, split(start, part), DLL = "multi_index", silent = TRUE)
  fit <- nlminb(model$par, model$fn, model$gr, lower = lower, upper = upper, control = list(iter.max = 1000, eval.max = 2000))
  c(fit$objective, sqrt(diag(solve(model$he(fit$par)))))
}

timed <- function(name, fit, repeats) {
  value <- fit()[1]
  times <- replicate(repeats, {
    began <- Sys.time()
    fit()
    as.numeric(Sys.time() - began, units = "secs")
  })
  cat("timed", name, median(times), format(value, digits = 10), "\n")
}

invisible(compile("multi_index.cpp", "-O2"))
dyn.load(dynlib("multi_index"))
timed("optim", by_optim, 5)
timed("TMB", by_tmb, 21)
