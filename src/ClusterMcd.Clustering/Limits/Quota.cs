using System.Globalization;
using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Limits;

/// <summary>Limits as they apply to given rows and centers.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Loads">Null when each row counts as 1.</param>
/// <param name="Low">For each center.</param>
/// <param name="High">For each center, and finite.</param>
internal sealed record Quota(int Rows, double[]? Loads, double[] Low, double[] High)
{
    public double Total { get; } = Loads?.Sum() ?? Rows;

    /// <summary>What rounding can do to a sum of loads.</summary>
    public double Slack => Loads is null ? 0 : (1e-14 + 1e-16 * Rows) * Total;

    public bool DiffersByCenter => Low.Any(low => low != Low[0]) || High.Any(high => high != High[0]);

    public bool AddsUp =>
        Low.Sum() <= Total + Slack && High.Sum() >= Total - Slack && Low.Zip(High).All(pair => pair.First <= pair.Second);

    /// <summary>Refuses limits that arithmetic alone rules out.</summary>
    public static Quota Checked(int rows, double[]? loads, (double Low, double High)[] limits)
    {
        double total = loads?.Sum() ?? rows;
        bool areWhole = loads?.All(double.IsInteger) ?? true;
        double[] low = Array.ConvertAll(limits, each => areWhole ? Math.Ceiling(each.Low) : each.Low);
        double[] high = Array.ConvertAll(limits, each =>
            Math.Min(Math.Max(total, each.Low + 1), areWhole ? Math.Floor(each.High) : each.High)
        );
        var quota = new Quota(rows, loads, low, high);
        return quota.Obstacle() is { } obstacle ? throw new ArgumentException($"The limits cannot be kept: {obstacle}.") : quota;
    }

    public double LoadOf(int row) => Loads is null ? 1 : Loads[row];

    /// <summary>How far a cluster with this load is outside its limits.</summary>
    public double Breach(int label, double load) => Math.Max(0, Math.Max(load - High[label], Low[label] - load) - Slack);

    [MethodImpl(Hot.Path)]
    public double[] LoadsUnder(int[] labels)
    {
        double[] sums = new double[Low.Length];
        int[] counts = new int[Low.Length];
        for (int row = 0; row < Rows; row++)
        {
            if (Loads is null)
                counts[labels[row]]++;
            else
                sums[labels[row]] += Loads[row];
        }

        return Loads is null ? Array.ConvertAll(counts, count => (double)count) : sums;
    }

    public bool IsKeptBy(int[] labels) => LoadsUnder(labels).Index().All(load => Breach(load.Index, load.Item) == 0);

    /// <summary>The same flow for a sample, widened so that whole rows can keep to them.</summary>
    public Quota For(int[] sample)
    {
        double[]? loads = Loads is null ? null : Array.ConvertAll(sample, LoadOf);
        double share = Total > 0 ? (loads?.Sum() ?? sample.Length) / Total : 1;
        double largest = loads?.Max() ?? 0;
        return new(
            sample.Length,
            loads,
            Array.ConvertAll(Low, low => loads is null ? Math.Floor(low * share) : Math.Max(0, low * share - largest)),
            Array.ConvertAll(High, high => loads is null ? Math.Ceiling(high * share) : high * share + largest)
        );
    }

    private string? Obstacle()
    {
        static string Show(double value) => value.ToString("0.##########", CultureInfo.InvariantCulture);

        int k = Low.Length;
        string Amount(double value) => Loads is null ? $"{Show(value)} rows" : $"a load of {Show(value)}";
        string Each(string bound, double[] limits) => limits.All(limit => limit == limits[0]) ? $" of {bound} {Show(limits[0])}" : "";
        string have = Loads is null ? $"there are {Show(Total)}" : $"the rows have {Show(Total)}";
        string needed =
            DiffersByCenter || High[0] == 0 ? "" : $". That takes at least {Show(Math.Ceiling(Total / High[0]))} clusters";
        double largest = Loads?.DefaultIfEmpty().Max() ?? 0;
        return Low.Sum() > Total + Slack ? $"{k} clusters{Each("at least", Low)} need {Amount(Low.Sum())}, but {have}"
            : largest > High.Max() + Slack ? $"one row has {Amount(largest)}, but no cluster may hold more than {Show(High.Max())}"
            : High.Sum() < Total - Slack ? $"{k} clusters{Each("at most", High)} hold {Amount(High.Sum())}, but {have}{needed}"
            : !AddsUp ? "there is no whole number between them"
            : null;
    }
}
