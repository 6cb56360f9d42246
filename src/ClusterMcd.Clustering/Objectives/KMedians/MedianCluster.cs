using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.KMedians;

/// <summary>
/// A cluster under k-medians, with the cost Σ w Σₜ |xₜ − aₜ|. The subproblem splits by column into the proximal step of a
/// weighted median. The weight on each side of the center gives the slope, and a window of the nearest values gives its changes.
/// So small steps need no pass over the rows.
/// </summary>
internal sealed class MedianCluster : Cluster
{
    private const double Rounding = 1e-12;

    /// <summary>
    /// A center counts as optimal if the general solver's dual leaves less than this share of the cost to gain.
    /// </summary>
    private const double Certainty = 1e-9;

    // Filling and sorting the windows takes about this many plain passes.
    private const int SelectionWork = 6;

    /// <summary>A window that ran out reaches this many times as far afterwards.</summary>
    private const int Growth = 6;

    // For each column, the weight of the rows below the center and above it, and the two ends of its window.
    private readonly double[] below;
    private readonly double[] above;
    private readonly double[] low;
    private readonly double[] high;
    private readonly int[] hits;
    private readonly MedianWindow[] windows;

    /// <summary>The columns whose last walk ran into the end of their window.</summary>
    private readonly Buffer<int> ranOut = new();
    private bool hasWindows;

    public MedianCluster(FitContext context)
        : base(context)
    {
        int columns = context.Columns;
        below = new double[columns];
        above = new double[columns];
        low = new double[columns];
        high = new double[columns];
        hits = new int[columns];
        windows = new MedianWindow[columns];
        for (int column = 0; column < columns; column++)
            windows[column] = new();
    }

    public override void CopyFrom(Cluster other)
    {
        base.CopyFrom(other);
        var source = (MedianCluster)other;
        source.below.CopyTo(below, 0);
        source.above.CopyTo(above, 0);
        source.low.CopyTo(low, 0);
        source.high.CopyTo(high, 0);
        hasWindows = source.hasWindows;
        for (int column = 0; hasWindows && column < windows.Length; column++)
            windows[column].CopyFrom(source.windows[column]);
    }

    protected override void Accumulate(ReadOnlySpan<double> row, double weight)
    {
        if (IsStale)
            return;
        Cost += weight * Exact.AddSides(below, above, weight, row, Center);
        if (!hasWindows)
            return;
        foreach (int column in hits.AsSpan(0, Exact.Within(row, low, high, hits)))
            windows[column].Add(row[column], weight);
    }

    protected override double Measure(Members members)
    {
        Array.Clear(below);
        Array.Clear(above);
        hasWindows = false;
        double cost = 0;
        for (int i = 0; i < members.Count; i++)
            cost += members.Weight(i) * Exact.AddSides(below, above, members.Weight(i), members[i], Center);
        return cost;
    }

    protected override void Shift(ReadOnlySpan<double> center)
    {
        IsStale = !hasWindows || Exact.Within(center, low, high, hits) < center.Length;
        for (int column = 0; column < center.Length && !IsStale; column++)
        {
            if (center[column] == Center[column])
                continue;
            (double[] ahead, double[] behind) = center[column] > Center[column] ? (above, below) : (below, above);
            (_, double gain, double passed) = windows[column]
                .Walk(Center[column], center[column], 2 * ahead[column] - Weight, 0, double.NegativeInfinity);
            Cost -= gain;
            behind[column] = Weight - ahead[column] + passed;
            ahead[column] -= passed + windows[column].WeightAt(center[column]);

            // A window that a long step needed would make every later row costly to insert.
            hasWindows &= windows[column].Count < 256 + Count / 16;
        }
    }

    protected override Improvement Improve(Members members, Span<double> target, double tolerance)
    {
        double spread = Cost / (Weight * target.Length);
        double gain;
        int passes = 0;
        for (; !TryWalk(target, out gain); passes++)
        {
            if (hasWindows)
                Extend(members, spread, target);
            else
                Select(members, spread);
        }
        if (Constraint?.Holds(target) != false)
            return new(gain, Passes: SelectionWork * passes);

        // The general solver needs an inner product of a natural size to stay accurate, so it may take a few steps.
        var oracle = new MedianOracle(members.Rows, members.Ids.ToArray(), Center);
        double rho = Math.Max(Context.Proximity, 1e-3 / spread) * Weight;
        double mostGain = ConstrainedStep.Solve(oracle, rho, Constraint, Center, target);
        double[] step = Dense.Step(target, -1, Center);
        gain = -oracle.Support(1, step).At(step);
        gain = gain > Math.Max(Rounding * Cost, Negligible) ? gain : 0;
        bool gaveUp = gain == 0 && mostGain > Certainty * Cost + 2 * Negligible;
        return new(gain, IsFinal: false, Passes: 10 * target.Length, GaveUp: gaveUp);
    }

    /// <summary>
    /// Returns the gain for each unit of length toward a column's heavier side. Moving up gains the weight above and loses all
    /// other weight; likewise down.
    /// </summary>
    private double Slope(int column) => 2 * Math.Max(above[column], below[column]) - Weight;

    /// <summary>
    /// Walks each column of the target toward its median, and sums the gains. Returns false if a column ran into the end of its
    /// window.
    /// </summary>
    private bool TryWalk(Span<double> target, out double gain)
    {
        ranOut.Clear();
        gain = 0;
        for (int column = 0; column < target.Length; column++)
        {
            bool up = above[column] > below[column];
            double bound = up
                ? Constraint?.Upper[column] ?? double.PositiveInfinity
                : Constraint?.Lower[column] ?? double.NegativeInfinity;
            if (Slope(column) <= Rounding * Weight || bound == Center[column])
                continue;
            if (!hasWindows)
                return false;

            double end = up ? Math.Min(bound, high[column]) : Math.Max(bound, low[column]);
            double columnGain = 0;
            if (end != Center[column])
                (target[column], columnGain, _) = windows[column]
                    .Walk(Center[column], end, Slope(column), Context.Proximity * Weight, Rounding * Weight);
            if (target[column] == end && end != bound)
                ranOut.Add(column);
            gain += columnGain;
        }

        return ranOut.Count == 0;
    }

    /// <summary>Fills all windows in one pass. They extend as far as the slope suggests.</summary>
    [MethodImpl(Hot.Path)]
    private void Select(Members members, double spread)
    {
        for (int column = 0; column < windows.Length; column++)
            Open(column, spread, leastExtent: 0);
        for (int i = 0; i < members.Count; i++)
        {
            ReadOnlySpan<double> row = members[i];
            foreach (int column in hits.AsSpan(0, Exact.Within(row, low, high, hits)))
            {
                if (row[column] != Center[column])
                    windows[column].Append(row[column], members.Weight(i));
            }
        }

        foreach (MedianWindow window in windows)
            window.Sort();
        hasWindows = true;
    }

    /// <summary>Fills anew only the windows that ran out, and makes them reach well beyond where their walks ended.</summary>
    [MethodImpl(Hot.Path)]
    private void Extend(Members members, double spread, ReadOnlySpan<double> reached)
    {
        foreach (int column in ranOut.Span)
            Open(column, spread, Growth * Math.Abs(reached[column] - Center[column]));
        for (int i = 0; i < members.Count; i++)
        {
            ReadOnlySpan<double> row = members[i];
            foreach (int column in ranOut.Span)
            {
                if (row[column] >= low[column] && row[column] <= high[column] && row[column] != Center[column])
                    windows[column].Append(row[column], members.Weight(i));
            }
        }

        foreach (int column in ranOut.Span)
            windows[column].Sort();
    }

    /// <summary>
    /// Sets the ends of a column's window, and starts it with the rows at the center. Those can be most rows, as with the blank
    /// pixels of images, and the sums already tell their weight.
    /// </summary>
    private void Open(int column, double spread, double leastExtent)
    {
        double center = Center[column];
        double margin = spread * (0.01 + 12.0 / Count);
        double extent = margin + Math.Max(2 * spread * Slope(column) / Weight, leastExtent);
        bool up = above[column] > below[column];
        low[column] = Math.BitDecrement(center - (up ? margin : extent));
        high[column] = Math.BitIncrement(center + (up ? extent : margin));
        windows[column].Clear();
        windows[column].Append(center, Weight - below[column] - above[column]);
    }
}
