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

exact <- limits("exact", 10)
journal <- with(exact, data.frame(
  Responders = sprintf("%d/%d", x, n), `% (95% CI)` = sprintf("%.2f (%.2f to %.2f)", 100 * mean, 100 * lower, 100 * upper),
  check.names = FALSE
))
write.csv(journal, "exact-journal.csv", row.names = FALSE)
comma <- function(limit) formatC(limit, 4, format = "f", decimal.mark = ",")
cells <- with(exact, data.frame(x = paste(x, "of", n), KI = paste0("[", comma(lower), "; ", comma(upper), "]")))
write.csv2(cells, "exact-commas.csv")
write.csv(round(exact[seq(1, 11, 2), 4:6], 4), "thinned.csv", row.names = FALSE)

long <- do.call(rbind, lapply(c(0.9, 0.95, 0.99), function(level) {
  ci <- round(t(sapply(0:5, function(k) binom.test(k, 5, conf.level = level)$conf.int)), 6)
  data.frame(x = 0:5, level, lower = ci[, 1], upper = ci[, 2])
}))
write.csv(reshape(long, direction = "wide", idvar = "x", timevar = "level"), "levels-wide.csv")
