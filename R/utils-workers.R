# Spreads independent tasks over the workers of the user's `future::plan()`.

# How many tasks can run at once. A plan can only have been set if future is loaded.
worker_count <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(0L)
  }
  # A batch scheduler may claim any number.
  min(future::nbrOfWorkers(), 64L)
}

# `lapply()`, here or on the workers.
# `work`: takes those, the shared ones, `threads` and `report`. Tasks that are random carry their
#   own seeds.
# `report`: takes the units of work done so far.
# `units`: the units of work in each task.
# `user_code`: the user's functions among the arguments, whose global variables and packages the
#   workers need too.
run_tasks <- function(tasks, work, ..., threads, report = NULL, units = 1, user_code = list()) {
  report <- report %||% function(done) NULL
  finished <- cumsum(c(0, rep_len(units, length(tasks))))
  if (worker_count() > 0L && length(tasks) > 1L) {
    arguments <- lapply(tasks, c, list(...))
    report_tasks <- function(count) report(finished[count + 1L])
    return(run_on_workers(arguments, work, threads, report_tasks, user_code))
  }
  lapply(seq_along(tasks), function(k) {
    within_task <- function(done) report(finished[k] + done)
    result <- rlang::exec(work, !!!tasks[[k]], ..., threads = threads, report = within_task)
    report(finished[k + 1L])
    result
  })
}

run_on_workers <- function(arguments, work, threads, report, user_code) {
  withr::local_options(future.globals.maxSize = Inf)
  settings <- lapply(rlang::set_names(c("fusednet.max_gib", "fusednet.candidates")), getOption)
  home <- list(
    host = Sys.info()[["nodename"]],
    cores = max(available_cores() %/% min(worker_count(), length(arguments)), 1L)
  )
  needs <- worker_needs(user_code)
  launch <- function(own) {
    task <- function() run_on_worker(work, own, threads, settings, home)
    # The task must not carry the other tasks' data with it.
    environment(task) <- list2env(
      mget(c("work", "own", "threads", "settings", "home"), inherits = TRUE),
      parent = topenv()
    )
    future::future(
      quote(.fusednet_task()),
      substitute = FALSE,
      seed = NULL,
      packages = union("fusednet", needs$packages),
      globals = c(needs$globals, list(.fusednet_task = task))
    )
  }
  results <- tryCatch(
    withr::with_preserve_seed({
      futures <- lapply(arguments, launch)
      lapply(seq_along(futures), function(k) {
        on.exit(report(k))
        future::value(futures[[k]])
      })
    }),
    error = function(condition) condition
  )
  if (!inherits(results, "error")) {
    return(results)
  }
  if (inherits(results, "fusednet_error")) {
    stop(results)
  }
  fail(
    "A worker failed, so there is no result: %s",
    conditionMessage(results),
    remedy = "Check that the workers have fusednet and enough memory, set the plan again and retry."
  )
}

# The `globals` and `packages` that the functions and formulas in a list use, and a worker lacks.
worker_needs <- function(user_code) {
  withr::local_options(future.globals.maxSize = Inf)
  is_code <- function(x) is.function(x) || rlang::is_formula(x)
  code <- Filter(is_code, unname(user_code))
  needs <- lapply(code, function(code) {
    if (!is.function(code)) {
      code <- rlang::new_function(NULL, rlang::f_rhs(code), environment(code))
    }
    future::getGlobalsAndPackages(quote(.fusednet_code()), list2env(list(.fusednet_code = code)))
  })
  globals <- do.call(c, lapply(needs, function(found) unclass(found$globals)))
  list(
    globals = globals[!duplicated(names(globals))],
    packages = unlist(lapply(needs, `[[`, "packages"))
  )
}

# `home`: the caller's `host`, and the `cores` there for each worker.
run_on_worker <- function(work, arguments, threads, settings, home) {
  withr::local_options(settings)
  # Another machine may hold any number of workers, so only a scheduler's grant is safe to use.
  cores <- if (Sys.info()[["nodename"]] == home$host) {
    min(home$cores, available_cores())
  } else {
    parallelly::availableCores(methods = c("Slurm", "SGE", "PBS", "LSF", "mc.cores"), default = 1L)
  }
  rlang::exec(work, !!!arguments, threads = min(threads, cores), report = NULL)
}

# Cut `1:count` into at most `pieces` spans that start at multiples of `unit`.
split_range <- function(count, pieces, unit = 1L) {
  size <- unit * ceiling(count / unit / max(pieces, 1L))
  first <- seq(1, max(count, 1), by = max(size, 1))
  Map(function(first, last) list(first = first, last = last), first, pmin(first + size - 1, count))
}
