# Draws an exact field of 1024 x 1024 nodes, and saves its picture:
#   Rscript demo.R [FILE.png]

library(circembed)

model <- cov_matern(nu = 1.3, scale = 0.03)
grid <- field_grid(c(1024, 1024), extent = 1)

setup <- system.time(sampler <- field_sampler(model, grid))[["elapsed"]]
drawing <- system.time(z <- simulate(sampler, 10, seed = 1))[["elapsed"]]
print(sampler)
cat(
  sprintf(
    "Set-up took %.0f ms, and each field %.0f ms.\n", 1000 * setup,
    100 * drawing
  )
)

file <- c(commandArgs(TRUE), "demo.png")[1]
png(file, width = 900, height = 820, res = 110)
plot(z, which = 1)
invisible(dev.off())
cat("Wrote", file, "\n")
