#include "kriging/pooling.h"

static void start_site(site_data data, size_t i, size_t site,
                       pooled_sites out) {
  out.noise[site] = data.noise[i];
  for (size_t j = 0; j < data.columns; j++) {
    out.means[j * data.sites + site] = data.values[j * data.count + i];
  }
}

// Two data without noise leave an sd of 0, and errors that are not finite.
static void join_site(site_data data, size_t i, size_t site, size_t row,
                      pooled_sites out) {
  const size_t rows = data.count - data.sites;
  const double variance = out.noise[site] + data.noise[i];
  const double gain = variance > 0 ? out.noise[site] / variance : 0;
  out.sd[row] = sqrt(variance);
  out.noise[site] = gain * data.noise[i];
  for (size_t j = 0; j < data.columns; j++) {
    double *mean = out.means + j * data.sites + site;
    const double error = data.values[j * data.count + i] - *mean;
    out.white[j * rows + row] = error / out.sd[row];
    *mean += gain * error;
  }
}

bool pool_sites(host *h, site_data data, pooled_sites out) {
  bool *seen = host_alloc(h, (double)data.sites, sizeof(bool));
  for (size_t site = 0; site < data.sites; site++) {
    seen[site] = false;
  }
  size_t row = 0;
  for (size_t i = 0; i < data.count; i++) {
    const size_t site = (size_t)data.site[i] - 1;
    if (!seen[site]) {
      seen[site] = true;
      start_site(data, i, site, out);
    } else if (row < data.count - data.sites) {
      join_site(data, i, site, row++, out);
    } else {
      return false;
    }
  }
  return true;
}
