# A *batch* of single periods, observed or drawn, is a list of `from`, `to`, perhaps `weight`, and
# the `sizes` that cut those into networks.

# `sets`: lists of `from` and `to`.
as_batch <- function(sets) {
  links <- stack_columns(c(list(no_ties()[c("from", "to")]), sets))
  c(links, list(sizes = lengths(lapply(sets, `[[`, "from"))))
}

# The networks at some `places` of a batch.
take_networks <- function(batch, places) {
  rows <- sequence(batch$sizes[places], cumsum(c(1L, batch$sizes))[places])
  c(take(batch[names(batch) != "sizes"], rows), list(sizes = batch$sizes[places]))
}

# The network of each link.
batch_places <- function(batch) {
  rep(seq_along(batch$sizes), batch$sizes)
}

keep_links <- function(batch, kept) {
  sizes <- tabulate(batch_places(batch)[kept], length(batch$sizes))
  c(take(batch[names(batch) != "sizes"], kept), list(sizes = sizes))
}

# Each network has the links that it has in either batch.
merge_batches <- function(first, second) {
  links <- stack_columns(list(first[c("from", "to")], second))
  places <- c(batch_places(first), batch_places(second))
  c(take(links, order(places, method = "radix")), list(sizes = first$sizes + second$sizes))
}

# A network with these periods, and the links of a batch.
with_batch <- function(network, batch) {
  links <- c(batch[c("from", "to")], list(period = batch_places(batch)))
  links$weight <- batch[["weight"]]
  set_links(network, sort_ties(links))
}
