# Rscript provinces.R, in this folder, with R 4.2. It writes a SIMULATED table of provinces, and R's own results for it.
set.seed(2003)
n <- c(north = 30, south = 24, twice = 40)
d <- data.frame(group = rep(names(n), n), period = c(rep("early", 74), rep("late", 20)))
d$lat <- round(c(runif(30, 55, 69), runif(24, 35, 55), runif(40, 50, 66)), 2)
d$ndvi_total <- round(175 - 1.6 * d$lat + rnorm(94, 0, 9), 1)
d$x <- 1 / (d$ndvi_total * d$lat^2)
d$biomass_mg_ha <- round(1 / (-0.03 + 3800 * d$x + 0.0006 * d$lat + 0.002 * (d$group == "south") + rnorm(94, 0, 0.002)), 2)
write.csv(d[names(d) != "x"], "provinces.csv", row.names = FALSE, quote = FALSE)

d$y <- 1 / d$biomass_mg_ha
d$sample <- paste(d$group, d$period)
estimate <- function(fit, row = 2) unname(coef(summary(fit))[row, ])
test <- function(restricted, free) with(anova(restricted, free), c(F[2], Df[2], Res.Df[2], `Pr(>F)`[2]))
common <- lm(y ~ x + lat, d)
intercepts <- lm(y ~ x + lat + sample, d)
twice <- d[d$group == "twice", ]
twice$late <- as.numeric(twice$period == "late")
periods <- lm(y ~ x + lat + late + late:x, twice)
breaks <- sapply(floor(min(d$ndvi_total)):ceiling(max(d$ndvi_total)), function(limit) {
  d$above <- as.numeric(d$ndvi_total > limit)
  if (min(sum(d$above), sum(1 - d$above)) < 3) return(c(0, 0, 0))
  free <- lm(y ~ x + lat + above + above:x, d)
  c(test(lm(y ~ x + lat + above:x, d), free)[1], test(lm(y ~ x + lat + above, d), free)[1], test(common, free)[1])
})
d$map <- 1 / fitted(common)
line <- lm(biomass_mg_ha ~ map, d)
results <- list(
  alpha = estimate(common, 1), beta = estimate(common, 2), gamma = estimate(common, 3),
  fit = c(summary(common)$adj.r.squared, summary(common)$sigma),
  common_intercept = test(common, intercepts),
  common_slope = test(intercepts, lm(y ~ x * sample + lat, d)),
  south = estimate(lm(y ~ x + lat, d[d$group == "south", ])),
  above_90 = estimate(lm(y ~ x + lat, d[d$ndvi_total >= 90, ])),
  north_of_60 = estimate(lm(y ~ x + lat, d[d$lat >= 60, ])),
  south_of_52 = estimate(lm(y ~ x + lat, d[d$lat <= 52, ])),
  periods_intercept = test(lm(y ~ x + lat + late:x, twice), periods),
  periods_slope = test(lm(y ~ x + lat + late, twice), periods),
  periods_both = test(lm(y ~ x + lat, twice), periods),
  largest_break = apply(breaks, 1, max),
  line = unname(coef(line)),
  line_intercept = test(lm(biomass_mg_ha ~ 0 + map, d), line),
  line_slope = test(lm(biomass_mg_ha ~ 1 + offset(map), d), line),
  line_both = test(lm(biomass_mg_ha ~ 0 + offset(map), d), line)
)
writeLines(paste(names(results), sapply(results, function(values) paste(sprintf("%.15g", values), collapse = " "))), "provinces.txt")
