using Xunit.Abstractions;

// Tests of workers often wait for a timeout, so more run at once than a small machine has cores.
[assembly: CollectionBehavior(MaxParallelThreads = 6)]
[assembly: TestCollectionOrderer("ClusterMcd.Tests.WorkersFirst", "ClusterMcd.Tests")]

namespace ClusterMcd.Tests;

/// <summary>Starts the tests of workers first. They are the longest, and the others can run while they wait.</summary>
public sealed class WorkersFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections
            .OrderByDescending(collection => collection.DisplayName.Contains(".Distributed.", StringComparison.Ordinal))
            .ThenBy(collection => collection.DisplayName, StringComparer.Ordinal);
}
