template:
  bootstrap: 5

articles:
  - title: Using circembed
    navbar: ~
    contents: [circembed, geostatistics, variables, other-packages, how-it-works]
  - title: The papers' figures
    navbar: The papers' figures
    contents: [cutoff, windows, optimal, dense]

reference:
  - title: Drawing fields
    contents:
      - circembed-package
      - field_sampler
      - simulate.field_sampler
      - covariance_error
      - random_field
  - title: Models
    contents:
      - cov_families
      - anisotropy
      - cov_arithmetic
      - cov_separable
      - cov_function
      - variogram_fbm
      - as_cov_model
      - covariance
  - title: Several variables, and time
    contents: [cov_coregionalised, cov_multi_matern, cov_space_time]
  - title: Places and data
    contents: [field_grid, as_field_grid, user_data, field_export]
  - title: Fitting and checking
    contents: [fit_cov_model, cov_fit, cross_validate, empirical_variogram]
  - title: Conditioning and kriging
    contents: [condition_on, predict.field_sampler, normal_score]
  - title: Working with many fields
    contents: [field_apply, rlgcp, simulate_cluster]
  - title: Scripts for RandomFields
    contents: [RFsimulate]
  - title: Plots
    contents: [plot.random_field, plot.cov_model, plot.circulant_embedding]
  - title: Methods
    desc: The automatic choice serves most uses.
    contents: [method_auto, starts_with("method_")]
  - title: Studying embeddings
    contents: [circulant_embedding, embedding_efficiency, window_weights]
