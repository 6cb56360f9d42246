# Clusters a CSV file with Genie or HDBSCAN for groups.py. Prints the seconds, and then each row's label.
# Arguments: FILE genie K, or FILE hdbscan MINPTS.
arguments <- commandArgs(trailingOnly = TRUE)
rows <- as.matrix(read.csv(arguments[1]))
number <- as.integer(arguments[3])
run <- switch(arguments[2],
  genie = { loadNamespace("genieclust"); function() genieclust::genie(rows, number) },
  hdbscan = { loadNamespace("dbscan"); function() dbscan::hdbscan(rows, number)$cluster }
)
seconds <- system.time(labels <- run())[["elapsed"]]
cat(seconds, labels, sep = "\n")
