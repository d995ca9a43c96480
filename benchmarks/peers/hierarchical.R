# The hierarchical Ricker model in JAGS, from the equations in docs/methods/hierarchical-ricker.md. Run by
# benchmarks/hierarchical.py, which supplies data.R and reads each batch of draws until they have converged.
source("data.R")
suppressMessages(library(rjags))
text <- "model {
  for (k in 1:length(y)) { y[k] ~ dnorm(a[stock[k]] - S[k] / exp(ln_s_max[stock[k]]), sigma[stock[k]]^-2) }
  for (i in 1:length(centre)) {
    a[i] ~ dnorm(mu, tau^-2)
    ln_s_max[i] ~ dnorm(centre[i], spread[i]^-2)
    sigma[i] ~ dunif(0.05, 10)
  }
  mu ~ dnorm(1, 0.25)
  tau ~ dnorm(0, 1) T(0, )
}"
began <- proc.time()
inits <- lapply(1:4, function(chain) list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = 4 * seed + chain))
model <- jags.model(textConnection(text), d, inits, 4, 500, quiet = TRUE)
repeat {
  draws <- jags.samples(model, c("mu", "tau", "a", "ln_s_max"), 250, progress.bar = "none")
  spent <- sum((proc.time() - began)[1:2])
  all <- do.call(rbind, lapply(draws, function(own) matrix(own, dim(own)[1])))
  cat(spent, as.vector(t(all)), "\n")
  flush(stdout())
  began <- proc.time()
}
