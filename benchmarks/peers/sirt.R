# A sweep of SIRT's final size with deSolve's default solver. The state is S, I, T, R.

rates <- function(t, y, beta) {
  infection <- beta * y[1] * (y[2] + 0.3 * y[3]) / 1000
  list(c(-infection, infection - 0.15 * y[2], 0.05 * y[2] - 0.2 * y[3], 0.1 * y[2] + 0.2 * y[3]))
}

final_size <- function(beta) {
  solution <- deSolve::ode(c(990, 10, 0, 0), c(0, 160), rates, beta, rtol = 1e-8, atol = 1e-8)
  solution[nrow(solution), ncol(solution)]
}

betas <- seq(0.3, 0.7, length.out = as.integer(commandArgs(TRUE)[1]))
write.csv(data.frame(beta = betas, t = 160, R = sapply(betas, final_size)), row.names = FALSE, quote = FALSE)
