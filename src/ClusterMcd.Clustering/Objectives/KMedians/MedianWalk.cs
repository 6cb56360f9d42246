using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.KMedians;

/// <summary>
/// Walks each column of a center downhill, past one row's value after another, until the slope is used up. One pass selects
/// the values within a window ahead of every column. A column that outruns its window gets a wider one.
/// </summary>
internal sealed class MedianWalk
{
    private readonly Walker[] walkers;
    private readonly double[] low;
    private readonly double[] high;
    private readonly int[] hits;

    public MedianWalk(int columns)
    {
        (walkers, low, high, hits) = (new Walker[columns], new double[columns], new double[columns], new int[columns]);
        for (int column = 0; column < columns; column++) walkers[column] = new();
    }

    public int Columns => walkers.Length;

    /// <param name="column">The column.</param>
    /// <param name="start">The center's value.</param>
    /// <param name="slope">The gain per unit of length at the start; 0 to stay.</param>
    /// <param name="limit">The bound, which also gives the direction.</param>
    /// <param name="reach">The width of the first window.</param>
    public void Plan(int column, double start, double slope, double limit, double reach)
    {
        Walker walker = walkers[column];
        walker.Sign = limit > start ? 1 : -1;
        (walker.Start, walker.Position, walker.Limit) = (walker.Sign * start, walker.Sign * start, walker.Sign * limit);
        (walker.Slope, walker.Reach) = (limit == start ? 0 : slope, Math.Max(reach, double.Epsilon));
    }

    public (double Gain, int Passes) Run(Members members, double rho, double flat, Span<double> target)
    {
        double gain = 0;
        int passes = 0;
        for (; OpenWindows(); passes++)
        {
            foreach (int id in members.Ids)
            {
                ReadOnlySpan<double> row = members.Rows[id];
                foreach (int column in hits.AsSpan(0, Exact.Within(row, low, high, hits)))
                {
                    walkers[column].Values.Add(walkers[column].Sign * row[column]);
                    walkers[column].Weights.Add(members.Rows.WeightOf(id));
                }
            }

            for (int column = 0; column < Columns; column++)
            {
                if (walkers[column].Slope == 0) continue;
                gain += walkers[column].Cross(rho, flat);
                target[column] = walkers[column].Sign * walkers[column].Position;
            }
        }

        return (gain, passes);
    }

    private bool OpenWindows()
    {
        bool open = false;
        for (int column = 0; column < Columns; column++)
        {
            Walker walker = walkers[column];
            walker.Values.Clear();
            walker.Weights.Clear();
            double first = Math.BitIncrement(walker.Position), last = walker.WindowEnd;
            (low[column], high[column]) = walker.Slope == 0 ? (1, 0) : walker.Sign > 0 ? (first, last) : (-last, -first);
            open |= walker.Slope > 0;
        }

        return open;
    }

    /// <summary>One column, mirrored by its sign so that it always walks upward.</summary>
    private sealed class Walker
    {
        public int Sign;
        public double Start, Position, Limit, Slope, Reach;

        public Buffer<double> Values { get; } = new();

        public Buffer<double> Weights { get; } = new();

        public double WindowEnd => Math.Min(Limit, Math.Max(Position + Reach, Math.BitIncrement(Position)));

        /// <summary>Crosses the window, or stops in it and sets the slope to 0. Returns the gain.</summary>
        public double Cross(double rho, double flat)
        {
            Values.Span.Sort(Weights.Span);
            double gain = 0, end = WindowEnd;
            for (int i = 0; i <= Values.Count && Slope > 0; i++)
            {
                // The proximal term pulls back with ρ(position − start), which may balance the slope before the next value.
                double next = i < Values.Count ? Values[i] : end, balance = Math.Max(Position, Start + Slope / rho);
                gain += Slope * (Math.Min(next, balance) - Position);
                Position = Math.Min(next, balance);
                if (i < Values.Count) Slope -= 2 * Weights[i];
                if (balance <= next || Slope <= flat || Position == Limit) Slope = 0;
            }

            Reach = 8 * Math.Max(Reach, end - Start);
            return gain;
        }
    }
}
