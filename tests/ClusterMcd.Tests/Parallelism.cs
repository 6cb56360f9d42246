// Tests of workers mostly wait for a timeout, so more run at once than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 5)]
