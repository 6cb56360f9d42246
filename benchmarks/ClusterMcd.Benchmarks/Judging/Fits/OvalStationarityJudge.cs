using ClusterMcd.Clustering;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>
/// Tries to refute that ovals are stationary. Each must have the mean of its rows, and their scatter plus a guard on the diagonal.
/// Where all have the same guard, which is so without tied values, it also tries each row in each other oval.
/// </summary>
/// <param name="input">The case.</param>
/// <param name="labels">The answer's labels.</param>
/// <param name="ovals">Its ovals.</param>
/// <param name="columns">The columns that vary.</param>
/// <param name="resolution">The error that rounding leaves in a mean, in deviations.</param>
internal sealed class OvalStationarityJudge(FitCase input, int[] labels, IReadOnlyList<Oval> ovals, int[] columns, double resolution)
{
    /// <summary>The most rows times ovals times entries of a matrix for which all moves are tried.</summary>
    private const int MostMoveWork = 10_000;

    private readonly int[] weighted = [.. Enumerable.Range(0, labels.Length).Where(row => input.WeightOf(row) > 0)];

    private double MeanWeight => field > 0 ? field : field = weighted.Average(input.WeightOf);

    private double Doubt => 1e-7 + 10 * resolution;

    public Fault? FindFault()
    {
        int[] occupied = [.. weighted.Select(row => labels[row]).Distinct()];
        if (occupied.Select(CheckMoments).FirstOrDefault(fault => fault is not null) is { } fault)
            return fault;

        bool isAffordable = weighted.Length * occupied.Length * columns.Length * columns.Length <= MostMoveWork;
        bool triesAllRows = double.IsInfinity(input.Options.Mu);
        return isAffordable && triesAllRows && CommonGuard(occupied) is { } guard ? FindMove(occupied, guard) : null;
    }

    /// <summary>
    /// Returns the guard if it does not grow with a cluster's weight. Only clusters of unlike weights can show that.
    /// </summary>
    private double[]? CommonGuard(int[] occupied)
    {
        double[] weights = Array.ConvertAll(occupied, label => MomentsOf(Members(label)).Weight);
        double[][] guards = Array.ConvertAll(occupied, GuardOf);
        bool areEqual = guards.All(guard => guard.Zip(guards[0]).All(pair => Math.Abs(pair.First / pair.Second - 1) < 1e-6));
        return areEqual && weights.Max() - weights.Min() > 0.5 ? guards[0] : null;
    }

    private int[] Members(int label) => Array.FindAll(weighted, row => labels[row] == label);

    private Fault? CheckMoments(int label)
    {
        Oval oval = ovals[label];
        var plain = new PlainOval(oval);
        (double weight, double[] mean, double[,] scatter) = MomentsOf(Members(label));
        foreach ((int i, int column) in columns.Index())
        {
            if (Math.Abs(mean[i] - oval.Mean[column]) > Doubt * oval.Deviations[column])
                return new("oval is not at the mean of its rows", $"oval {label}, column {column}");
            for (int j = oval.Correlations is null ? i : 0; j <= i; j++)
            {
                double excess = plain.Covariance(column, columns[j]) - scatter[i, j] / (weight + 1);
                double doubt = Doubt * oval.Deviations[column] * oval.Deviations[columns[j]];
                if (excess < -doubt || (j < i && excess > doubt))
                    return new("oval has not the scatter of its rows", $"oval {label}, columns {column} and {columns[j]}");
            }
        }

        return null;
    }

    /// <summary>Returns what an oval has on the diagonal beyond the scatter of its rows.</summary>
    private double[] GuardOf(int label)
    {
        (double weight, _, double[,] scatter) = MomentsOf(Members(label));
        return [.. columns.Select((column, i) => (weight + 1) * Math.Pow(ovals[label].Deviations[column], 2) - scatter[i, i])];
    }

    private Fault? FindMove(int[] occupied, double[] guard)
    {
        int[][] members = [.. ovals.Select((_, label) => Members(label))];
        double[] costs = Array.ConvertAll(members, rows => CostOf(rows, guard));
        foreach (int row in weighted)
        {
            int from = labels[row];
            double leaving = CostOf(Array.FindAll(members[from], other => other != row), guard) - costs[from];
            foreach (int to in occupied.Where(to => to != from))
            {
                double change = leaving + CostOf([.. members[to], row], guard) - costs[to];
                if (change < -(1e-5 + Doubt) * weighted.Length)
                    return new("a row gains by moving", $"row {row} saves {-change} in oval {to}");
            }
        }

        return null;
    }

    /// <summary>Returns the least cost of one cluster as docs/method.md has it, without the terms that no move changes.</summary>
    private double CostOf(int[] rows, double[] guard)
    {
        if (rows.Length == 0)
            return 0;
        (double weight, _, double[,] scatter) = MomentsOf(rows);
        double OffDiagonal(int i, int j) => ovals[0].Correlations is null ? 0 : scatter[i, j] / Math.Sqrt(guard[i] * guard[j]);
        double Entry(int i, int j) => (i == j ? 1 + scatter[i, i] / guard[i] : OffDiagonal(i, j)) / (weight + 1);

        bool haveEqualShares = ovals.All(oval => Math.Abs(oval.Prior * ovals.Count - 1) < 1e-6);
        double share = haveEqualShares ? 1.0 / ovals.Count : weight / weighted.Length;
        return 0.5 * (weight + 1) * PlainOval.LogDeterminant(columns.Length, Entry) - weight * Math.Log(share);
    }

    /// <summary>Returns the weight, mean and scatter of some rows, where all rows have a mean weight of 1.</summary>
    private (double Weight, double[] Mean, double[,] Scatter) MomentsOf(int[] rows)
    {
        double WeightOf(int row) => input.WeightOf(row) / MeanWeight;

        double weight = rows.Sum(WeightOf);
        double[] origin = input.Rows[rows[0]];
        double Shift(int column) => rows.Sum(row => WeightOf(row) * (input.Rows[row][column] - origin[column])) / weight;
        double[] shift = Array.ConvertAll(columns, Shift);
        double[,] scatter = new double[columns.Length, columns.Length];
        foreach (int row in rows)
        {
            double[] centered = [.. columns.Select((column, i) => input.Rows[row][column] - origin[column] - shift[i])];
            for (int i = 0; i < columns.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                    scatter[i, j] += WeightOf(row) * centered[i] * centered[j];
            }
        }

        return (weight, [.. columns.Select((column, i) => origin[column] + shift[i])], scatter);
    }
}
