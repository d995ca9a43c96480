# One spawner-recruit model in JAGS, from the equations in docs/methods. Run by benchmarks/bayesian.py, which supplies
# data.R and reads each batch of draws until they have converged.
source("data.R")
suppressMessages(library(rjags))
priors <- "
  ln_alpha ~ dunif(0, 3)
  crowding ~ dunif(0, 20)
  beta <- crowding / largest
"
vague <- "tau ~ dgamma(0.001, 0.001); sigma <- 1 / sqrt(tau);"
models <- list(
  constant = paste(vague, "for (t in 1:n) { y[t] ~ dnorm(ln_alpha - beta * S[t], tau) }"),
  ar1 = paste(vague, "
    phi ~ dunif(-0.98, 0.98)
    y[1] ~ dnorm(ln_alpha - beta * S[1], tau * (1 - phi^2))
    for (t in 2:n) { y[t] ~ dnorm(ln_alpha - beta * S[t] + phi * (y[t - 1] - ln_alpha + beta * S[t - 1]), tau) }
  "),
  `random-walk` = "
    sigma ~ dunif(0, 2); sigma_w ~ dunif(0, 2)
    a[1] <- ln_alpha
    for (t in 2:n) { a[t] ~ dnorm(a[t - 1], sigma_w^-2) }
    for (t in 1:n) { y[t] ~ dnorm(a[t] - beta * S[t], sigma^-2) }
  ",
  `state-space` = paste(vague, "
    phi ~ dunif(-0.98, 0.98); mu0 ~ dnorm(0, 1e-6); tau0 ~ dgamma(0.001, 0.001)
    spread ~ dunif(0, 1); D <- spread^-2
    for (a in 1:A) { weight[a] ~ dgamma(1, 1); pi[a] <- weight[a] / sum(weight[]) }
    for (b in 1:K) { ln_R[b] ~ dnorm(mu0, tau0) }
    for (b in (K + 1):(Y + A - 1)) {
      expected[b] <- log(S[b - K]) + ln_alpha - beta * S[b - K]
      residual[b] <- ln_R[b] - expected[b]
    }
    ln_R[K + 1] ~ dnorm(expected[K + 1], tau * (1 - phi^2))
    for (b in (K + 2):(Y + A - 1)) { ln_R[b] ~ dnorm(expected[b] + phi * residual[b - 1], tau) }
    for (b in 1:(Y + A - 1)) {
      for (a in 1:A) { g[b, a] ~ dgamma(D * pi[a], 1); p[b, a] <- g[b, a] / sum(g[b, ]) }
    }
    for (t in 1:Y) {
      for (a in 1:A) { fish[t, a] <- exp(ln_R[t + A - a]) * p[t + A - a, a] }
      N[t] <- sum(fish[t, ]); U[t] ~ dunif(0, 1); S[t] <- N[t] * (1 - U[t])
      ln_S[t] ~ dnorm(log(S[t]), S_precision[t])
      ln_H[t] ~ dnorm(log(N[t] * U[t]), H_precision[t])
    }
    for (i in 1:length(sampled)) { aged[i, ] ~ dmulti(fish[sampled[i], ] / N[sampled[i]], size[i]) }
  ")
)
watched <- c("ln_alpha", "beta", "sigma", if (name %in% c("ar1", "state-space")) "phi")
began <- proc.time()
inits <- lapply(1:4, function(chain) {
  c(list(.RNG.name = "base::Mersenne-Twister", .RNG.seed = chain, ln_alpha = 0.8 + 0.2 * chain, crowding = 2), start)
})
model <- jags.model(textConnection(paste("model {", priors, models[[name]], "}")), d, inits, 4, 1000, quiet = TRUE)
update(model, burn_in, progress.bar = "none")
repeat {
  draws <- jags.samples(model, watched, batch, progress.bar = "none")
  for (key in watched) cat(key, as.vector(draws[[key]]), "\n")
  cat("seconds", sum((proc.time() - began)[1:2]), "\n")
  flush(stdout())
}
