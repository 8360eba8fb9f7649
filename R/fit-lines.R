# Lines of starts that lead away from a peak; see fit-starts.R.

# The ratios of anisotropy that starts have, and so many azimuths for each. The
# narrower the ellipse, the better it must be aimed.
start_tilts <- data.frame(ratio = c(0.6, 0.2, 0.05), azimuths = c(3, 8, 20))

#' The lines that lead away from a peak: along each scale, round each azimuth,
#' and along each axis of an ellipse
#' @param values Double vector: those of the peak.
#' @param plan List, from start_plan().
#' @noRd
lines_from <- function(values, plan) {
  along <- Map(scale_lines, plan$scales, plan$ladders, list(values), list(plan))
  round <- lapply(plan$azimuths, tilt_lines, values, plan)
  axes <- lapply(plan$azimuths, axis_lines, values, plan)
  lines <- unlist(c(along, round, axes), FALSE)
  lapply(lines, lapply, within_bounds, p = plan$p)
}

# A term has at least this share of the variance on the lines that move it. One
# that had none would be the same all along them.
least_moved_share <- 0.2

#' Values in which one parameter's term has its least share of the variance
#' @param i Integer: the parameter.
#' @inheritParams lines_from
#' @noRd
with_term_alive <- function(i, values, plan) {
  p <- plan$p
  variance <- match(p$term[i], p$term)
  least <- least_moved_share * plan$usual[variance]
  replace(values, variance, max(values[variance], least))
}

#' Two lines along one scale. In the first its term keeps its variance, and in
#' the second its slope at the origin, which the data often know much better.
#' @param ladder Double vector: the scales.
#' @inheritParams with_term_alive
#' @noRd
scale_lines <- function(i, ladder, values, plan) {
  values <- with_term_alive(i, values, plan)
  variance <- match(plan$p$term[i], plan$p$term)
  lapply(0:1, function(power) {
    lapply(ladder, function(scale) {
      values[variance] <- values[variance] * (scale / values[i])^power
      replace(values, i, scale)
    })
  })
}

#' Lines round one azimuth, for each ratio. In half of them the ellipse keeps
#' its area, and in the others its long axis spans much of the data.
#' @inheritParams with_term_alive
#' @noRd
tilt_lines <- function(i, values, plan) {
  p <- plan$p
  values <- with_term_alive(i, values, plan)
  ratio <- which(p$group == p$group[i] & p$kind == "ratio")
  scale <- which(p$group == p$group[i] & p$kind == "scale" & p$free)
  ladder <- plan$ladders[match(scale, plan$scales)]
  lines <- list()
  for (k in seq_len(nrow(start_tilts))) {
    tilt <- start_tilts[k, ]
    same_area <- values[scale] * sqrt(values[ratio] / tilt$ratio)
    long <- vapply(ladder, max, 0) / 3
    for (length in unique(list(same_area, long))) {
      azimuths <- 180 * (seq_len(tilt$azimuths) - 1) / tilt$azimuths
      lines <- c(lines, list(lapply(azimuths, function(azimuth) {
        replace(values, c(i, ratio, scale), c(azimuth, tilt$ratio, length))
      })))
    }
  }
  lines
}

# A narrow ellipse is turned through at most so many azimuths.
most_azimuths <- 60

#' Lines that change one thing of an ellipse: its azimuth, the length of its
#' short axis, or that of its long one
#' @inheritParams with_term_alive
#' @noRd
axis_lines <- function(i, values, plan) {
  p <- plan$p
  values <- with_term_alive(i, values, plan)
  ratio <- which(p$group == p$group[i] & p$kind == "ratio")
  scale <- which(p$group == p$group[i] & p$kind == "scale" & p$free)
  count <- min(ceiling(4 / values[ratio]), most_azimuths)
  turned <- lapply(values[i] + 180 * seq_len(count) / count, function(azimuth) {
    replace(values, i, azimuth)
  })
  if (length(scale) == 0) {
    return(list(turned))
  }
  ladder <- plan$ladders[[match(scale, plan$scales)]]
  short <- values[scale] * values[ratio]
  list(
    turned,
    lapply(ladder, function(to) replace(values, ratio, to / values[scale])),
    lapply(ladder, function(to) {
      replace(values, c(scale, ratio), c(to, short / to))
    })
  )
}
