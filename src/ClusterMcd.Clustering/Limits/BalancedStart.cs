using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.Limits;

/// <summary>
/// Moves centers from where the rows are too few for the limits to where they are too many. From the natural clusters alone, a
/// transport would have to send rows across the whole data, and the centers would follow only a step at a time.
/// </summary>
internal static class BalancedStart
{
    /// <summary>Fewer centers than this are left to the relocations, which also weigh the cost.</summary>
    private const int FewestToMove = 8;

    /// <summary>So are fewer than one center in this many, since the natural clusters then need only small changes.</summary>
    private const int FewestOneIn = 16;

    /// <summary>Returns the centers to start from. All of them must be free, and have the same limits.</summary>
    /// <param name="context">The fit.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="quota">The limits.</param>
    /// <param name="natural">The centers of a fit without limits, one after the other.</param>
    /// <param name="labels">Each row's nearest among them.</param>
    public static double[] From(FitContext context, RowStore rows, Quota quota, double[] natural, int[] labels)
    {
        double[] shares = Shares(quota.LoadsUnder(labels)[..quota.Centers], quota.Low[0], quota.High[0]);
        double toMove = shares.Sum(share => Math.Max(0, share - 1));
        if (!(toMove >= Math.Max(FewestToMove, shares.Length / FewestOneIn)))
            return natural;

        // Shares are rounded along a path through neighboring centers, so that what one cluster gets too much the next gives up.
        var centers = new DoubleRows(natural, context.Columns);
        int[] path = [.. Enumerable.Range(0, centers.Count)];
        new Bisection(centers, _ => 1).Cut(path, path.Length);
        ILookup<int, int> members = Enumerable.Range(0, rows.Count).ToLookup(row => labels[row]);
        var start = new Buffer<double>();
        double due = 0;
        foreach (int label in path)
        {
            due += shares[label];
            int[] ids = [.. members[label]];
            int count = Math.Min(ids.Length, Math.Min(path.Length, (int)Math.Round(due)) - start.Count / context.Columns);
            if (count == 1)
                start.AddRange(centers[label]);
            if (count > 1)
            {
                foreach (Range part in new Bisection(rows, quota.LoadOf).Cut(ids, count))
                    start.AddRange(CenterOf(context, new(rows, ids.AsSpan(part))));
            }
        }

        return start.Span.ToArray();
    }

    /// <summary>
    /// Returns how many centers each natural cluster should get, which add up to their number. Each gets the same, except that
    /// its load must lie within the limits of so many.
    /// </summary>
    private static double[] Shares(double[] loads, double low, double high)
    {
        double[] SharesAt(double usual) =>
            Array.ConvertAll(loads, load => Math.Max(load / high, low > 0 ? Math.Min(usual, load / low) : usual));

        double below = 0;
        double above = loads.Length;
        for (int round = 0; round < 50; round++)
        {
            double middle = (below + above) / 2;
            (below, above) = SharesAt(middle).Sum() < loads.Length ? (middle, above) : (below, middle);
        }

        // With outliers, the loads need not add up to what the limits allow.
        double[] shares = SharesAt(above);
        double factor = loads.Length / shares.Sum();
        return Array.ConvertAll(shares, share => factor * share);
    }

    /// <summary>Returns a center for some rows: one step of their subproblem from the first.</summary>
    private static double[] CenterOf(FitContext context, Members part)
    {
        double[] center = part[0].ToArray();
        RowStore unweighted = part.Rows.Select(part.Ids, null);
        var members = new Members(unweighted, Enumerable.Range(0, part.Count).ToArray());
        Cluster cluster = context.Objective.CreateCluster(context);
        center.CopyTo(cluster.Center, 0);
        cluster.Rebuild(members);
        cluster.Solve(members, center, double.PositiveInfinity);
        return center;
    }
}
