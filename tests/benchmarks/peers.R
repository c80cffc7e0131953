# The R side of the benchmarks. Each task prints its seconds, then its answers.
# Files are columns of doubles written by NumPy. Only the fitting is timed.
arguments <- commandArgs(trailingOnly = TRUE)
columns <- function(path, count) {
  matrix(readBin(path, "double", file.size(path) / 8), ncol = count)
}
timed <- function(work) {
  seconds <- Inf
  for (attempt in 1:3) seconds <- min(seconds, system.time(answers <- work())[["elapsed"]])
  c(seconds, answers)
}

# survreg.fit skips survreg's formula handling, which would cost far more than the fit.
# The columns of y are time, second time and status: 0 right, 1 exact, 2 left, 3 interval.
extreme_fit <- function(y, weights, control) {
  n <- nrow(y)
  fit <- survival::survreg.fit(
    matrix(1, n, 1), y, weights, rep(0, n), NULL, control,
    survival::survreg.distributions$extreme, scale = 0, nstrat = 1, strata = 0, parms = NULL
  )
  c(fit$coefficients[[1]], exp(fit$coefficients[[2]]))
}

tasks <- list(
  grouped = function(path) {
    rows <- columns(path, 5)
    control <- survival::survreg.control()
    samples <- lapply(split(seq_len(nrow(rows)), rows[, 5]), function(i) {
      list(y = rows[i, 1:3], weights = rows[i, 4])
    })
    timed(function() sapply(samples, function(s) extreme_fit(s$y, s$weights, control)))
  },
  large = function(path) {
    y <- columns(path, 3)
    control <- survival::survreg.control()
    answers <- timed(function() extreme_fit(cbind(log(y[, 1:2]), y[, 3]), rep(1, nrow(y)), control))
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status") else "VmHWM: NA"
    c(answers, as.numeric(gsub("[^0-9]", "", grep("VmHWM", status, value = TRUE))) * 1024 / 1e6)
  },
  gev = function(path, count) {
    samples <- columns(path, as.integer(count))
    timed(function() {
      apply(samples, 2, function(x) {
        fit <- evd::fgev(x, std.err = FALSE)
        c(fit$estimate, -fit$deviance / 2)
      })
    })
  },
  trend = function(path, count) {
    samples <- columns(path, as.integer(count))
    time <- data.frame(time = seq(-0.5, 0.5, length.out = nrow(samples)))
    timed(function() {
      apply(samples, 2, function(x) {
        fit <- evd::fgev(x, nsloc = time, std.err = FALSE)
        c(fit$estimate[["shape"]], -fit$deviance / 2)
      })
    })
  }
)
cat(format(do.call(tasks[[arguments[1]]], as.list(arguments[-1])), digits = 15), "\n")
