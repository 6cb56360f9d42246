using System.Runtime.CompilerServices;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scanning.Shortlists;

/// <summary>
/// Seeds by k-means++ in a few rounds, much as k-means|| does, but without drawing more than k rows. Each round draws many rows
/// at once, in proportion to what they cost so far. Rows meet each center once, so all rounds together take less than a pass, and
/// a rare far row is still drawn.
/// </summary>
internal sealed class RoundSeeding(FitContext context, RowStore rows) : ISeeding
{
    /// <summary>
    /// The first round draws one in this many centers, and each later one as many as there are, up to one in four.
    /// </summary>
    private const int FirstShare = 16;
    private const int LargestShare = 4;

    /// <summary>
    /// The rows for each center in the sample that polishes the seeds. The mean of this many is within a tenth of the best
    /// center's cost.
    /// </summary>
    private const int RowsToPolish = 12;
    private const int FewestToPolish = 4096;

    private readonly PanelScan panelScan = new(context, rows);

    public double[] Complete(ReadOnlySpan<double> given, int k, SeededRandom random, Deadline deadline)
    {
        int columns = rows.Columns;
        double[] centers = new double[k * columns];
        given.CopyTo(centers);
        float[] nearest = new float[rows.Count];
        Array.Fill(nearest, (float)Math.Min(1e30, context.ScaledMeasure(context.Ceiling)));

        int measured = 0;
        int placed = given.Length / columns;
        while (placed < k)
        {
            if (placed > measured && !deadline.Leaving(2).Passed)
                Approach(centers.AsSpan((measured * columns)..(placed * columns)), nearest);
            measured = placed;
            int count = Math.Min(k - placed, Math.Max(1, Math.Clamp(placed, k / FirstShare, k / LargestShare)));
            foreach (int row in Draw(nearest, count, random))
            {
                Span<double> position = centers.AsSpan(placed * columns, columns);
                rows.CopyRow(row, position);
                context.Constrain(placed, position);
                nearest[row] = 0;
                placed++;
            }
        }

        Polish(centers, given.Length / columns, random);
        return centers;
    }

    /// <summary>Lowers each row's measure to its nearest center, for some centers that were just added.</summary>
    private void Approach(ReadOnlySpan<double> values, float[] nearest)
    {
        var added = new CenterSet(context, values);
        panelScan.Scan(null, added.Singles, added.All, [MethodImpl(Hot.Path)] (row, bounds) =>
        {
            Span<int> best = stackalloc int[1];
            context.WideKernel.Smallest(bounds.Lower, best);
            nearest[row] = Math.Clamp(bounds.Lower[best[0]], 0, nearest[row]);
        });
    }

    /// <summary>
    /// Moves each drawn center by its subproblem's step on a sample; one that the sample misses stays. In many dimensions a row
    /// is a poor center, twice as costly as a mean. With this step even a fit that is stopped at once has useful centers.
    /// </summary>
    private void Polish(double[] centers, int given, SeededRandom random)
    {
        int k = centers.Length / rows.Columns;
        int count = Math.Min(rows.Count / 4, Math.Max(RowsToPolish * k, FewestToPolish));
        if (given == k || count < k)
            return;
        int[] picks = [.. Enumerable.Range(0, count).Select(i => (int)((i + random.NextDouble()) * rows.Count / count))];
        RowStore sample = rows.Select(picks, Array.ConvertAll(picks, rows.WeightOf));
        var assignment = new ShortlistAssignment(context, sample, centers);
        context.Runner.For(k - given, double.PositiveInfinity, (i, _) =>
        {
            Span<double> target = centers.AsSpan((given + i) * rows.Columns, rows.Columns);
            assignment.Clusters[given + i].Solve(assignment.MembersOf(given + i), target, double.PositiveInfinity);
        });
    }

    /// <summary>
    /// Draws rows without replacement, in proportion to their costs. Each row gets an exponential clock at the rate of its cost,
    /// and those that ring first are drawn.
    /// </summary>
    [MethodImpl(Hot.Path)]
    private int[] Draw(float[] nearest, int count, SeededRandom random)
    {
        var latest = new PriorityQueue<int, double>(count + 1);
        double bar = double.NegativeInfinity;
        for (int row = 0; row < nearest.Length; row++)
        {
            // Where rounding leaves no cost to draw by, the weight still decides.
            double rate = rows.WeightOf(row) * (context.Objective.CostAt(nearest[row]) + 1e-60);
            double key = rate / -Math.Log(random.NextDouble());
            if (key <= bar)
                continue;
            latest.Enqueue(row, key);
            if (latest.Count > count)
                latest.TryDequeue(out _, out bar);
        }

        return [.. latest.UnorderedItems.Select(item => item.Element).Order()];
    }
}
