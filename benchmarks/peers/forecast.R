# Times ARIMA and exponential smoothing for every hindcast series with R's forecast package, over the same orders that
# Fishwheel tries. Run by benchmarks/forecasting.py, which supplies data.R.
source("data.R")
suppressMessages(library(forecast))
series <- lapply(d, function(y) y[!is.nan(y)])
fits <- list(
  arima = function(y) auto.arima(y, max.p = 1, max.q = 1, max.d = 1, allowdrift = FALSE, stepwise = FALSE),
  smoothing = function(y) ets(y, "ANN")
)
for (name in names(fits)) {
  time <- system.time(found <- sapply(series, function(y) forecast(fits[[name]](y), h = 1)$mean))
  cat(name, time[["elapsed"]], found, "\n")
}
