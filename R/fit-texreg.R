# The network terms in texreg's tables. Its generic is S4, so the method is set when texreg loads.

.onLoad <- function(libname, pkgname) {
  setHook(packageEvent("texreg", "onLoad"), function(...) register_texreg())
  if (isNamespaceLoaded("texreg")) {
    register_texreg()
  }
}

register_texreg <- function() {
  # The namespace is sealed by now, so the method's records need a place of their own.
  records <- new.env(parent = asNamespace("texreg"))
  records$.packageName <- "fusednet"
  for (class in unique(fit_methods$class)) {
    methods::setOldClass(c(class, "fused_fit"), where = records)
  }
  methods::setMethod(texreg::extract, "fused_fit", extract_terms, where = records)
}

extract_terms <- function(model, level = 0.95, ...) {
  stage <- required_stage(check_fit(model), "A texreg table")
  rows <- term_table(model, check_level(level))
  texreg::createTexreg(
    coef.names = rows$term,
    coef = rows$estimate,
    se = rows$std.error,
    ci.low = rows$conf.low,
    ci.up = rows$conf.high,
    gof.names = c("Lambda", "Training periods"),
    gof = c(model$lambda, length(stage$periods)),
    gof.decimal = c(TRUE, FALSE)
  )
}
