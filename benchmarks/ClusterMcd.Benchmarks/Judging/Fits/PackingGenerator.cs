using ClusterMcd.Clustering;
using static ClusterMcd.Benchmarks.Judging.Fits.Draws;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Draws cases under capacities that are hard to keep.</summary>
internal static class PackingGenerator
{
    /// <summary>
    /// Cuts equal capacities into two to eight loads each, and leaves 1% to 5% of room. The loads lie anywhere, so the known
    /// packing has nothing to do with the distances.
    /// </summary>
    public static FitCase DrawTight(int seed)
    {
        var random = new Random(seed);
        int k = random.Next(3, 41);
        int fewestParts = random.Next(2, 7);
        int mostParts = fewestParts + random.Next(3);
        double evenness = random.Pick(0.05, 1, 4);
        bool areWhole = random.OneIn(2);

        List<(int Label, double Load)> parts = [];
        for (int label = 0; label < k; label++)
        {
            double[] shares = Many(random.Next(fewestParts, mostParts + 1), () => evenness + random.NextDouble());
            double[] loads = Array.ConvertAll(shares, share => Math.Round(100 * share / shares.Sum(), areWhole ? 0 : 3));
            loads[Array.IndexOf(loads, loads.Max())] += 100 - loads.Sum();
            parts.AddRange(loads.Select(load => (label, load)));
        }

        (int Label, double Load)[] shuffled = [.. parts];
        random.Shuffle(shuffled);
        var limits = new PlantedLimits(
            LimitKind.Capacity,
            Array.ConvertAll(shuffled, part => part.Label),
            Array.ConvertAll(shuffled, part => part.Load),
            Room: random.Pick(0.01, 0.01, 0.02, 0.05),
            HasLow: random.OneIn(2),
            DiffersByCenter: false
        );
        return CaseOf(random, Many(parts.Count, () => Many(2, () => random.Uniform(0, 100))), k, limits);
    }

    /// <summary>
    /// Draws loads of any kind on up to 230 rows, with limits around the packing that takes the largest load first.
    /// </summary>
    public static FitCase DrawRandomLoads(int seed)
    {
        var random = new Random(seed);
        int count = random.Next(30, 230);
        int k = random.Next(2, 16);
        double[] loads = AwkwardRows.Loads(random, count);
        int[] labels = new int[count];
        double[] sums = new double[k];
        foreach (int row in Enumerable.Range(0, count).OrderByDescending(row => loads[row]))
        {
            labels[row] = Array.IndexOf(sums, sums.Min());
            sums[labels[row]] += loads[row];
        }

        double room = random.Uniform(0.001, 0.3);
        var limits = new PlantedLimits(LimitKind.Capacity, labels, loads, room, HasLow: random.OneIn(2), DiffersByCenter: false);
        FitCase drawn = CaseOf(random, AwkwardRows.Flat(random, count, random.Next(1, 4)), k, limits);
        return drawn with { Weights = random.OneIn(2) ? loads : null };
    }

    private static FitCase CaseOf(Random random, double[][] rows, int k, PlantedLimits limits)
    {
        var options = new ClusteringOptions
        {
            Clusters = k,
            Objective = random.Pick(Objective.KMeans, Objective.KMedians, Objective.Weber),
            Effort = Effort.Fast,
            Threads = 1,
        };
        return new(rows, options) { Limits = limits };
    }
}
