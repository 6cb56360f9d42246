using ClusterMcd.Clustering;
using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>
/// Holds an answer against its case. It recomputes all that the answer claims, and shares no code with the engine.
/// </summary>
internal sealed class AnswerJudge(FitCase input, Answer answer)
{
    private readonly PlainObjective objective = new(input.Options);

    private int K => answer.Centers.Length;

    /// <summary>Returns the first fault, or null. Each check may rely on those before it.</summary>
    public Fault? FindFault() =>
        CheckCenters()
        ?? CheckSizes()
        ?? (input.Limits is null ? CheckLabels() : new LimitJudge(input, answer).FindFault())
        ?? CheckCost()
        ?? CheckStatus()
        ?? new StationarityJudge(input, answer).FindFault()
        ?? new BoundJudge(input, answer).FindFault();

    /// <summary>Returns the first fault in what an answer claims whatever its shape.</summary>
    public Fault? FindFaultOfAnyShape() => CheckCenters() ?? CheckSizes() ?? CheckStatus();

    private Fault? CheckCenters()
    {
        if (K < input.Options.Clusters || K > (input.MostClusters ?? input.Options.Clusters))
            return new("wrong number of centers", $"{K}");
        foreach ((int label, double[] center) in answer.Centers.Index())
        {
            if (!center.All(double.IsFinite))
                return new("center is no number", $"{label}");
            IReadOnlyList<double>? given = input.Options.FixedCenters?.ElementAtOrDefault(label);
            if (given is not null && objective.Length([.. given], center) > objective.Doubt(0))
                return new("fixed center moved", $"{label}");
            if (input.SetOf(label) is not { } set)
                continue;
            double outside = Points.Distance(center, set.Project(center));
            double size = Points.Norm(center) + input.Rows.Max(Points.Norm);
            if (outside > (set is PlainBox ? 0 : 1e-12 * size))
                return new("center outside its set", $"{label} by {outside}");
        }

        return null;
    }

    private Fault? CheckSizes()
    {
        int least = input.Options.OutlierDistance is null ? 0 : ClusterModel.Outlier;
        if (answer.Labels.Length != input.Rows.Length || answer.Labels.Any(label => label < least || label >= K))
            return new("labels out of range");
        IEnumerable<long> counts = Enumerable.Range(-1, K + 1).Select(label => answer.Labels.LongCount(own => own == label));
        return counts.SequenceEqual([answer.Outliers, .. answer.Sizes]) ? null : new("wrong sizes", string.Join(' ', counts));
    }

    private Fault? CheckLabels()
    {
        for (int row = 0; row < input.Rows.Length; row++)
        {
            double own = OwnLength(row);
            double nearest = NearestLength(row, answer.Centers);
            if (own > nearest + 2 * objective.Doubt(nearest))
                return new("row is not with its nearest center", $"row {row} at {own}, not {nearest}");
        }

        return null;
    }

    private Fault? CheckCost()
    {
        double least = Total(row => Math.Max(0, OwnLength(row) - objective.Doubt(OwnLength(row))));
        double most = Total(row => OwnLength(row) + objective.Doubt(OwnLength(row)));
        if (!(answer.Cost >= least && answer.Cost <= most))
            return new("wrong cost", $"{answer.Cost}, not {Total(OwnLength)}");

        // A cost in the trace may be that of the exact means, which doubles cannot hold.
        double resolution = answer.Centers.Max(objective.Resolution);
        double cost = Total(row => Math.Max(0, OwnLength(row) - objective.Doubt(OwnLength(row)) - resolution)) * (1 - 1e-9);
        if (cost > answer.LowestTraced)
            return new("worse than its trace", $"{answer.Cost} after {answer.LowestTraced}");

        // Further centers cannot raise the cost of those that were given, unless they must take rows.
        IEnumerable<IReadOnlyList<double>> given = [.. input.Options.FixedCenters ?? [], .. input.Options.InitialCenters ?? []];
        double[][] start = [.. given.Select((center, label) => input.SetOf(label)?.Project([.. center]) ?? [.. center])];
        if (start.Length == 0 || input.Limits is not null)
            return null;
        double warm = Total(row => NearestLength(row, start) + 30 * resolution);
        return cost > warm ? new("worse than its warm start", $"{answer.Cost} after {warm}") : null;
    }

    /// <summary>A fit may give up only for a reason that it was given, and N iterations are N steps.</summary>
    private Fault? CheckStatus()
    {
        ClusteringOptions options = input.Options;
        bool isBaseline = options.Algorithm != Algorithm.Mcd;
        bool hasReason = answer.Status switch
        {
            DescentStatus.Stationary or DescentStatus.Unverified => true,
            DescentStatus.IterationLimit => answer.Iterations == (isBaseline ? 0 : options.MaxIterations),
            DescentStatus.TimeLimit => options.TimeLimit is not null,
            DescentStatus.Canceled => input.CancelAtCheck is not null,
            DescentStatus.Tolerance => options.Tolerance > 0,
            DescentStatus.Stalled => isBaseline,
            _ => false,
        };
        if (!hasReason)
            return new("status without a reason", $"{answer.Status} after {answer.Iterations} steps");

        // The slowest sound descents on so few rows take some hundreds of steps.
        return answer.Iterations > (options.MaxIterations ?? 3000) ? new("too many steps", $"{answer.Iterations}") : null;
    }

    private double OwnLength(int row) =>
        answer.Labels[row] == ClusterModel.Outlier
            ? objective.OutlierLength
            : objective.Length(input.Rows[row], answer.Centers[answer.Labels[row]]);

    private double NearestLength(int row, double[][] centers) =>
        Math.Min(objective.OutlierLength, centers.Min(center => objective.Length(input.Rows[row], center)));

    private double Total(Func<int, double> lengthOf) =>
        objective.Total(Enumerable.Range(0, input.Rows.Length).Select(row => (lengthOf(row), input.WeightOf(row))));
}
