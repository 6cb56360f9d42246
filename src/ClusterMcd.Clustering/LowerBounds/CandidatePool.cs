using ClusterMcd.Clustering.Objectives;

namespace ClusterMcd.Clustering.LowerBounds;

/// <summary>
/// The places at which the surplus is known to be high. They stand in for all places while the multipliers are tuned.
/// </summary>
internal sealed class CandidatePool(FitContext context, ConvexCost cost, Surplus[] surpluses)
{
    private const int BlockCandidates = 16;
    private const int Shifts = 4;

    /// <summary>The factor by which a shift that gains is lengthened for another try, since the surplus is nearly flat.</summary>
    private const double Stride = 4;

    public List<double[]> Points { get; private set; } = [];

    /// <summary>Each point's surplus, when it was last evaluated.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>Calls back with each candidate's index and the thread, in parallel.</summary>
    public void ForEach(Action<int, int> visit) => ForEach(Points.Count, visit);

    /// <summary>Recomputes and returns the surplus of every candidate.</summary>
    public double[] Evaluate()
    {
        Values = Values.Length == Points.Count ? Values : new double[Points.Count];
        ForEach((candidate, thread) => Values[candidate] = surpluses[thread].At(Points[candidate]));
        return Values;
    }

    /// <summary>
    /// Climbs from some places, and keeps those that end high. Returns how far the best is above all that were known.
    /// </summary>
    /// <param name="starts">The places.</param>
    /// <param name="resolution">Surpluses that differ by less are alike.</param>
    /// <param name="most">The size beyond which the lowest candidates are dropped.</param>
    public double Grow(double[][] starts, double resolution, int most)
    {
        var found = new (double[] Point, double Value)[starts.Length];
        ForEach(starts.Length, (i, thread) => found[i] = Climb(starts[i], surpluses[thread]));
        double known = Values.Length > 0 ? Values.Max() : double.NegativeInfinity;

        // Climbs that end on the same peak have nearly the same surplus.
        List<(double[] Point, double Value)> fresh =
        [
            .. found
                .Where(each => each.Value > known - 3 * resolution)
                .DistinctBy(each => Math.Round(each.Value / resolution * 1e4)),
        ];
        (double[] Point, double Value)[] kept =
        [
            .. Points.Zip(Values).Concat(fresh).OrderByDescending(each => each.Item2).Take(most),
        ];
        Points = [.. kept.Select(each => each.Point)];
        Values = Array.ConvertAll(kept, each => each.Value);
        return Values[0] - known;
    }

    /// <summary>Raises a point's surplus by a few mean shifts, and returns where it ends with the surplus there.</summary>
    private (double[], double) Climb(double[] point, Surplus surplus)
    {
        double value = surplus.At(point);
        for (int step = 0; step < Shifts; step++)
        {
            double[] start = point;
            double[] shifted = surplus.Shift(start);
            for (double length = 1; length <= Stride * Stride; length *= Stride)
            {
                double[] next = cost.NearestPlace([.. start.Zip(shifted, (from, to) => from + length * (to - from))]);
                double reached = surplus.At(next);
                if (!(reached > value))
                    break;
                point = next;
                value = reached;
            }

            if (point == start)
                break;
        }

        return (point, value);
    }

    private void ForEach(int count, Action<int, int> visit) =>
        context.Runner.For((count + BlockCandidates - 1) / BlockCandidates, double.PositiveInfinity, (block, thread) =>
        {
            for (int i = block * BlockCandidates; i < Math.Min(count, (block + 1) * BlockCandidates); i++)
                visit(i, thread);
        });
}
