test_that("a child that loads the package after another's threads draws", {
  skip_on_os("windows")
  need("data.table")
  skip_unless_installed()
  found <- in_new_process({
    data.table::setDTthreads(2)
    data.table::setorder(data.table::data.table(a = runif(1e6)), "a")
    job <- parallel::mcparallel(dim(circembed::rfield(
      1, circembed::cov_exponential(9), circembed::field_grid(c(500, 500))
    )))
    result <- parallel::mccollect(job, wait = FALSE, timeout = 30)
    if (is.null(result)) tools::pskill(job$pid, tools::SIGKILL)
    result[[1]]
  })
  expect_equal(found, c(500, 500, 1))
})

# The threads that one draw leaves behind, and those left after unloading.
threads_started <- function(env = character(), option = NULL) {
  in_new_process(
    {
      count <- function() length(dir("/proc/self/task"))
      options(circembed.threads = option)
      library(circembed)
      before <- count()
      rfield(1, cov_exponential(9), field_grid(c(500, 500)))
      drawn <- count() - before
      unloadNamespace("circembed")
      Sys.sleep(0.1)
      c(drawn, count() - before)
    },
    list(option = option), env
  )
}

test_that("OpenMP's limits are honoured, and unloading ends the threads", {
  skip_if_not(dir.exists("/proc/self/task"), "not Linux")
  skip_unless_installed()
  usual <- threads_started(c(OMP_NUM_THREADS = "", OMP_THREAD_LIMIT = ""))
  skip_if(usual[1] == 0, "one core, or built without threads")
  expect_equal(usual, c(1, 0))
  expect_equal(threads_started(c(OMP_NUM_THREADS = "1"))[1], 0)
  expect_equal(
    threads_started(c(OMP_NUM_THREADS = "1", OMP_THREAD_LIMIT = ""), 2)[1], 1
  )
  expect_equal(threads_started(c(OMP_THREAD_LIMIT = "1"), 2)[1], 0)
})
