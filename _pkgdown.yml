template:
  bootstrap: 5

reference:
  - title: Networks
    contents:
      - as_dynamic_network
      - read_dynamic_network
      - data_forms
      - football_matches
      - ends_with("dynamic_network")
      - subset_network
      - by_position
      - as_matrix_list
      - network_statistics
  - title: Forecasting
    contents:
      - forecast.fused_fit
      - ends_with(".fused_forecast")
  - title: Fitting
    contents:
      - fit_fused_network
      - fitting_methods
      - network_terms
      - gamma_prior
      - fused_control
  - title: Using a fit
    contents:
      - ends_with(".fused_fit")
      - average_effects
      - fused_draws
      - goodness_of_fit
  - title: Breaks and anomalies
    contents:
      - find_breaks
      - ends_with(".fused_breaks")
      - find_anomalies
      - ends_with(".fused_anomalies")
      - change_drivers
      - change_points
  - title: Comparing forecasts
    contents:
      - backtest
      - ends_with("_model")
      - ends_with(".fused_backtest")
      - paper_protocol
      - tidy.fused_study
  - title: Synthetic networks
    contents:
      - starts_with("simulate_")

articles:
  - title: Guides
    navbar: ~
    contents: [fusednet, forecasting, effects, breaks, from-btergm]
  - title: The paper's studies
    navbar: The paper's studies
    contents: [simulations, nymex]
  - title: Reference
    navbar: Reference
    contents: [methods, evidence]
