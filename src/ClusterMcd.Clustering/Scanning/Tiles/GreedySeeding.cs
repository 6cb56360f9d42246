using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning.Tiles;

/// <summary>Greedy k-means++: each center is the best of a few rows, drawn in proportion to what they cost so far.</summary>
internal sealed class GreedySeeding(FitContext context, RowStore rows, int mostCenters) : ISeeding
{
    private readonly SeedCosts costs = new(context, rows, mostCenters);

    public double[] Complete(ReadOnlySpan<double> given, int k, SeededRandom random, Deadline deadline)
    {
        int columns = rows.Columns;
        int trials = 2 + (int)Math.Log(k);
        double[] centers = new double[k * columns];
        double[] drawn = new double[trials * columns];
        double[] totals = new double[trials];
        given.CopyTo(centers);
        costs.Reset();
        Action<int, int> rateTrial = (trial, thread) =>
            totals[trial] = costs.TotalWith(drawn.AsSpan(trial * columns, columns), context.WorkspaceOf(thread));
        for (int center = 0; center < k; center++)
        {
            Span<double> position = centers.AsSpan(center * columns, columns);
            bool hurry = deadline.Passed;
            if (center * columns >= given.Length)
            {
                int count = hurry || (center == 0 && !context.HasOutliers) ? 1 : trials;
                for (int trial = 0; trial < count; trial++)
                {
                    Span<double> candidate = drawn.AsSpan(trial * columns, columns);
                    rows[costs.Draw(random)].CopyTo(candidate);
                    context.Constrain(center, candidate);
                }

                if (count > 1)
                    context.Runner.For(count, context.Work.RateSeeds(costs.RowsPerSeed, count), rateTrial);
                int best = 0;
                for (int trial = 1; trial < count; trial++)
                    best = totals[trial] < totals[best] ? trial : best;
                drawn.AsSpan(best * columns, columns).CopyTo(position);
            }

            if (!hurry)
                costs.Add(position, context.WorkspaceOf(0));
        }

        return centers;
    }
}
