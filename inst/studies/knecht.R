data("knecht", package = "btergm")
net <- as_dynamic_network(friendship, structural_zero = 10, nodes = demographics)

result <- backtest(
  net,
  holdout = 1,
  seed = 1,
  models = list(
    btergm = btergm_model(~ edges + mutual + memory + nodematch("sex") + edgecov(primary)),
    paper = fused_model(lambda = 0.5),
    terms = fused_model(lambda = 0.5, terms = ~ auto + nodematch("sex") + edgecov(primary)),
    last = baseline_model("last")
  )
)
summary(result)$means[1:5]
