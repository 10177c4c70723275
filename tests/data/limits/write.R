# Writes the other files in this folder, with base R alone: Rscript write.R
z <- qnorm(0.975)
limits <- function(method, n) {
  x <- 0:n
  p <- x / n
  half <- z * sqrt(p * (1 - p) / n)
  ci <- switch(method,
    wilson = (p + z^2 / (2 * n) + z * sqrt((p * (1 - p) + z^2 / (4 * n)) / n) %o% c(-1, 1)) / (1 + z^2 / n),
    exact = t(sapply(x, function(k) binom.test(k, n)$conf.int)),
    wald = p + half %o% c(-1, 1),
    logit = plogis(qlogis(p) + (z / sqrt(n * p * (1 - p))) %o% c(-1, 1))
  )
  data.frame(method, x, n, mean = p, lower = ci[, 1], upper = ci[, 2])
}
wilson <- limits("wilson", 20)
write.csv(wilson, "wilson.csv")
write.table(wilson, "wilson-table.txt")
write.table(wilson[c("n", "x", "lower", "upper")], "wilson-constant-n.csv", sep = ",")
write.csv2(setNames(wilson[21:1, 4:6], c("est", "lwr.ci", "upr.ci")), "wilson-estimates.csv", row.names = FALSE)
write.csv(setNames(wilson[5:6], c("2.5 %", "97.5 %")), "wilson-confint.csv")
writeLines(capture.output(print(wilson, digits = 15)), "wilson-printed.txt")
write.csv(limits("logit", 6), "logit.csv")
write.csv(rbind(limits("exact", 5), limits("wald", 5), limits("logit", 5), limits("exact", 8)), "several.csv")
