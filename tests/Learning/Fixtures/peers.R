# Writes peers.csv, from ranger 0.14.1 and e1071 1.7.13: Rscript peers.R > peers.csv
# The rows are Friedman's function on a lattice, with noise that grows with the fourth feature.
i <- 1:2200
x <- data.frame(outer(i, sqrt(c(2, 3, 5, 7, 11, 13))) %% 1)
y <- with(x, 10 * sin(pi * X1 * X2) + 20 * (X3 - 0.5)^2 + 10 * X4 + 5 * X5 + (1 + 4 * X4) * qnorm((i * sqrt(17)) %% 1))
seen <- 1:2000

quantiles <- function(seed) {
  forest <- ranger::ranger(x = x[seen, ], y = y[seen], num.trees = 2000, mtry = 2, min.node.size = 20, quantreg = TRUE, seed = seed)
  predict(forest, x[-seen, ], type = "quantiles", quantiles = c(0.05, 0.5, 0.95))$predictions
}
line <- function(cost, epsilon) {
  predict(e1071::svm(x[seen, ], y[seen], kernel = "linear", cost = cost, epsilon = epsilon, tolerance = 1e-6), x[-seen, ])
}

set.seed(1)
first <- quantiles(1)
message("Mean distance between two seeds of ranger: ", toString(round(colMeans(abs(first - quantiles(2))), 2)))
table <- cbind(first, line(1, 0.1), line(0.003, 0.1), line(1, 0.6))
colnames(table) <- c("q05", "q50", "q95", "cost 1 epsilon 0.1", "cost 0.003 epsilon 0.1", "cost 1 epsilon 0.6")
write.csv(round(table, 4), row.names = FALSE, quote = FALSE)
