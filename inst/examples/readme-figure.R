# Draws the README's picture: Rscript readme-figure.R FILE.jpg

library(circembed)

models <- list(
  "Rough, anisotropic" = cov_exponential(0.2, anisotropy = anisotropy(50, 0.3)),
  "Smooth, long range" = cov_matern(2, scale = 0.15),
  "Waves" = cov_bessel(0.5, scale = 0.02)
)
grid <- field_grid(c(400, 400), extent = 1)

jpeg(commandArgs(TRUE)[1], width = 1100, height = 330, res = 125, quality = 88)
par(mfrow = c(1, 3), mar = c(3, 3, 1.8, 0.2), mgp = c(1.9, 0.7, 0))
for (name in names(models)) {
  plot(rfield(1, models[[name]], grid, seed = 3), main = name)
}
invisible(dev.off())
