using ClusterMcd.Tables.Loading;

namespace ClusterMcd.Tables.Preparing;

/// <summary>
/// The values of one column in rising order, each with its weight. Missing values and those of weight 0 are left out.
/// </summary>
public sealed record Distribution(double[] Values, double[] Weights)
{
    public ColumnStatistics Statistics =>
        Values.Zip(Weights, ColumnStatistics.OfOne).Aggregate(default(ColumnStatistics), (sum, next) => sum.Merge(next));

    /// <summary>Sorts values, and merges the equal ones.</summary>
    public static Distribution Of(IEnumerable<(double Value, double Weight)> entries)
    {
        (double Value, double Weight)[] present = [.. entries.Where(entry => !double.IsNaN(entry.Value) && entry.Weight > 0)];
        double[] values = Array.ConvertAll(present, entry => entry.Value);
        double[] weights = Array.ConvertAll(present, entry => entry.Weight);
        Array.Sort(values, weights);
        int distinct = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (distinct > 0 && values[i] == values[distinct - 1])
            {
                weights[distinct - 1] += weights[i];
                continue;
            }

            values[distinct] = values[i];
            weights[distinct] = weights[i];
            distinct++;
        }

        return new(values[..distinct], weights[..distinct]);
    }

    /// <summary>
    /// Yields the distributions of some columns. Each is made when it is asked for, since all would double the memory.
    /// </summary>
    public static IEnumerable<Distribution> Of(NumericTable table, int[] columns, int threads)
    {
        Func<int, IEnumerable<(double, double)>> entriesOf = table.ReadColumns();
        return columns
            .Chunk(threads)
            .SelectMany(together => together.AsParallel().AsOrdered().Select(column => Of(entriesOf(column))));
    }

    /// <summary>Returns the distribution of several parts of one column together.</summary>
    public static Distribution Merge(IEnumerable<Distribution> parts) =>
        Of(parts.SelectMany(part => part.Values.Zip(part.Weights)));

    public Distribution Map(Func<double, double> map) => Of(Values.Select(map).Zip(Weights));

    /// <summary>
    /// Returns the value that this share of the weight lies below, or 0 if there is none. A weight of w counts as w rows, and
    /// between two rows the quantile is interpolated, as in NumPy and R.
    /// </summary>
    public double Quantile(double share)
    {
        if (Values.Length == 0)
            return 0;

        // Weights below 1 are shares, not counts. The lightest value then stands for one row.
        double rowWeight = Math.Min(1, Weights.Min());
        double rank = share * (Weights.Sum() / rowWeight - 1);
        double whole = Math.Floor(rank);
        double below = ValueAt((whole + 0.5) * rowWeight);
        double above = ValueAt((whole + 1.5) * rowWeight);
        return below + (rank - whole) * (above - below);
    }

    /// <summary>
    /// Returns about the same with about so many values: the two ends, and the means of equally heavy runs between.
    /// </summary>
    public Distribution Thinned(int most)
    {
        if (Values.Length <= most)
            return this;
        double runWeight = Weights.Sum() / most;
        List<(double, double)> kept = [(Values[0], Weights[0]), (Values[^1], Weights[^1])];
        ColumnStatistics run = default;
        for (int i = 1; i < Values.Length - 1; i++)
        {
            if (run.Weight + Weights[i] > runWeight)
            {
                kept.Add((run.Mean, run.Weight));
                run = default;
            }

            run = run.Merge(ColumnStatistics.OfOne(Values[i], Weights[i]));
        }

        return Of([.. kept, (run.Mean, run.Weight)]);
    }

    /// <summary>Returns the first value at which the weights so far exceed this much, or the last.</summary>
    private double ValueAt(double weight)
    {
        double sum = 0;
        for (int i = 0; i < Values.Length; i++)
        {
            sum += Weights[i];
            if (sum > weight)
                return Values[i];
        }

        return Values[^1];
    }
}
