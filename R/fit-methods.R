#' The methods of fitting, and their sources
#'
#' This page gives the main formula of each `method` of [fit_fused_network()], and what to cite.
#' `vignette("methods", "fusednet")` has more, and says which parts are published and which are
#' this package's own. The model is that of Betancourt, Rodriguez and Boyd (2017). Below,
#' \eqn{\theta_t} holds one pair's parameters in period \eqn{t}, \eqn{L_t} is their likelihood, and
#' \eqn{d_t = \theta_t - \theta_{t-1}} is their step.
#'
#' @section The posterior mode (`"bregman"`):
#' The mode is the fused lasso estimate (Tibshirani et al., 2005), which minimises
#' \deqn{-\sum_t \log L_t(\theta_t) + \lambda \sum_t \|d_t\|_1.
#' }{-sum_t log L_t(theta_t) + lambda sum_t |d_t|.}
#' The split Bregman method (Goldstein and Osher, 2009) gives a starting point, and an active-set
#' Newton method continues until the Karush-Kuhn-Tucker conditions hold to the `tolerance` of
#' [fused_control()]. `summary()` lists any pair that fails them, with the size of the violation
#' as `breach`.
#'
#' @section Expectation propagation (`"ep"`):
#' Each likelihood and each Laplace density \eqn{f} is replaced by a Gaussian factor \eqn{g}. With
#' \eqn{q} the product of all those factors, \eqn{g} is updated until \eqn{q} has the same mean and
#' covariance as the tilted distribution, which is proportional to
#' \deqn{q(\theta) f(\theta) / g(\theta)}{q(theta) f(theta) / g(theta)}
#' (Minka, 2001; Seeger, 2008). The same computation approximates the marginal likelihood, or
#' *evidence*, from which the posterior of \eqn{\lambda} follows by quadrature.
#'
#' @section The hierarchical start (`theta0 = "hierarchical"`):
#' Each pair has its own start,
#' \deqn{\theta_0 \sim N(m, \Sigma).}{theta_0 ~ N(m, Sigma).}
#' The mean and the covariance are empirical Bayes estimates: they maximise the marginal likelihood
#' from expectation propagation, times a weak prior. Intervals treat them as known. This extension
#' is not in the paper.
#'
#' @section The samplers (`"ffbs"` and `"direct"`):
#' Both are Gibbs samplers with Polya-Gamma augmentation (Polson, Scott and Windle, 2013). `"ffbs"`
#' writes each Laplace step as a scale mixture of normals (Park and Casella, 2008), and draws a
#' whole path by forward filtering and backward sampling. `"direct"` draws
#' one period at a time. Given the \eqn{N} steps \eqn{d} of all parameters of all pairs,
#' \deqn{\lambda \sim Gamma(shape + N, \; rate + \sum |d|).
#' }{lambda ~ Gamma(shape + N, rate + sum |d|).}
#' That draw alone mixes slowly, so it is interwoven (Yu and Meng, 2011) with a Metropolis move that
#' changes \eqn{\lambda} and all the paths together.
#'
#' @references
#' Betancourt, B., Rodriguez, A. and Boyd, N. (2017). Bayesian fused lasso regression for dynamic
#' binary networks. \doi{10.48550/arXiv.1710.01369}
#'
#' Goldstein, T. and Osher, S. (2009). The split Bregman method for L1-regularized problems. *SIAM
#' Journal on Imaging Sciences*, 2, 323--343. \doi{10.1137/080725891}
#'
#' Minka, T. P. (2001). Expectation propagation for approximate Bayesian inference. *Uncertainty in
#' Artificial Intelligence*. \doi{10.48550/arXiv.1301.2294}
#'
#' Park, T. and Casella, G. (2008). The Bayesian lasso. *Journal of the American Statistical
#' Association*, 103, 681--686. \doi{10.1198/016214508000000337}
#'
#' Polson, N. G., Scott, J. G. and Windle, J. (2013). Bayesian inference for logistic models using
#' Polya-Gamma latent variables. *Journal of the American Statistical Association*, 108, 1339--1349.
#' \doi{10.1080/01621459.2013.829001}
#'
#' Seeger, M. W. (2008). Bayesian inference and optimal design for the sparse linear model. *Journal
#' of Machine Learning Research*, 9, 759--813.
#'
#' Tibshirani, R., Saunders, M., Rosset, S., Zhu, J. and Knight, K. (2005). Sparsity and smoothness
#' via the fused lasso. *Journal of the Royal Statistical Society B*, 67, 91--108.
#' \doi{10.1111/j.1467-9868.2005.00490.x}
#'
#' Yu, Y. and Meng, X.-L. (2011). To center or not to center: that is not the question. *Journal of
#' Computational and Graphical Statistics*, 20, 531--570.
#' @name fitting_methods
NULL
