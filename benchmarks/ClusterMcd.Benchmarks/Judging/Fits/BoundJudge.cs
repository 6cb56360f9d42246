namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Holds a lower bound against the fit's cost and, on few rows, against the best of all partitions.</summary>
internal sealed class BoundJudge(FitCase input, Answer answer)
{
    public const int MostRowsToEnumerate = 7;

    private readonly PlainObjective objective = new(input.Options);

    public Fault? FindFault()
    {
        if (answer.LowerBound is not { } bound)
            return input.Options.ProofTime is null ? null : new("no bound");
        if (!(bound >= 0 && bound <= answer.Cost))
            return new("bound outside 0 and the cost", $"{bound}");

        // Sets and limits raise the optimum above that of the partitions, and a bound may rightly lie in between.
        if (input.Rows.Length > MostRowsToEnumerate || input.Set is not null || input.Limits is not null)
            return null;
        double reached = BestPartition();
        return bound > reached ? new("bound above a cost that can be reached", $"{bound} above {reached}") : null;
    }

    /// <summary>A cost that some centers reach. A subset of the rows is a mask with one bit for each.</summary>
    private double BestPartition()
    {
        int masks = 1 << input.Rows.Length;
        double[] withOneCenter = [0, .. Enumerable.Range(1, masks - 1).Select(WithOneCenter)];
        double[] best = [.. Enumerable.Range(0, masks).Select(WithoutFreeCenters)];
        for (int free = answer.Centers.Length - input.FixedCount; free > 0; free--)
        {
            for (int mask = masks - 1; mask > 0; mask--)
            {
                for (int part = mask; part > 0; part = (part - 1) & mask)
                    best[mask] = Math.Min(best[mask], withOneCenter[part] + best[mask ^ part]);
            }
        }

        return best[^1];
    }

    private int[] RowsOf(int mask) =>
        [.. Enumerable.Range(0, input.Rows.Length).Where(row => (mask >> row & 1) == 1 && input.WeightOf(row) > 0)];

    private double WithOneCenter(int mask)
    {
        int[] members = RowsOf(mask);
        if (members.Length == 0)
            return 0;
        double[][] rows = Array.ConvertAll(members, row => input.Rows[row]);
        double[] weights = Array.ConvertAll(members, input.WeightOf);
        (double cost, double gain, double rounding) = new PlainCluster(objective, rows, weights, rows[0], null).Probe();
        return cost - gain + 1e-12 * cost + (objective.IsOnSphere ? rounding : 0);
    }

    /// <summary>The cost of rows that go to a fixed center, or are outliers.</summary>
    private double WithoutFreeCenters(int mask)
    {
        double LengthOf(int row)
        {
            IEnumerable<double> lengths =
                answer.Centers[..input.FixedCount].Select(each => objective.Length(input.Rows[row], each));
            double length = lengths.Append(objective.OutlierLength).Min();
            return length + objective.Doubt(length);
        }

        return objective.Total(RowsOf(mask).Select(row => (LengthOf(row), input.WeightOf(row))));
    }
}
