# Times ranger's forest. Prints the seconds to train, the seconds to predict, and R2.
arguments <- commandArgs(trailingOnly = TRUE)
features <- as.integer(arguments[3])
threads <- as.integer(arguments[4])

load_table <- function(path) {
  values <- readBin(path, "numeric", n = file.size(path) / 4, size = 4)
  table <- matrix(values, ncol = features + 1, dimnames = list(NULL, paste0("x", 0:features)))
  list(x = table[, 1:features], y = table[, features + 1])
}
train <- load_table(arguments[1])
test <- load_table(arguments[2])

training <- system.time(forest <- ranger::ranger(
  x = train$x, y = train$y, num.trees = 100, mtry = round(features / 3), min.node.size = 5,
  oob.error = FALSE, num.threads = threads, seed = as.integer(arguments[5]), verbose = FALSE
))
predicting <- system.time(predicted <- predict(forest, test$x, num.threads = threads, verbose = FALSE)$predictions)
cat(training[["elapsed"]], predicting[["elapsed"]], 1 - mean((predicted - test$y)^2) / mean((test$y - mean(test$y))^2))
