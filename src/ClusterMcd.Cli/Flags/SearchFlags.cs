using System.CommandLine;
using System.Text.RegularExpressions;
using ClusterMcd.Analysis;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Cli.Flags;

/// <summary>The flags that say what to fit, and how hard.</summary>
internal sealed partial class SearchFlags
{
    private readonly Option<(int, int)?> clusters = Flag.Parsed(
        "-k",
        "N|2..12",
        "The number of clusters, or a range to choose from. Default: 2..12 beyond any fixed centers, and on while that looks better.",
        "a whole number from 1 to 65536, or a range such as 2..12",
        ParseRange
    );

    private readonly Option<Objective?> objective = Flag.Choice<Objective>(
        "--objective",
        "What to minimize. Default: kmeans, or cosine for --text."
    );
    private readonly Option<Shape?> shape = Flag.Choice<Shape>(
        "--shape",
        "Ovals may be stretched and of any size, and free shapes may be rings or bands. auto chooses. "
            + "Default: round, or auto with --auto."
    );
    private readonly Option<Effort?> effort = Flag.Choice<Effort>("--effort", "How hard to search.");
    private readonly Option<double?> timeLimit = Flag.Positive(
        "--time-limit",
        "SECONDS",
        "Finish by then, with the best centers so far. The thorough effort uses all of it.",
        orZero: true
    );
    private readonly Option<double?> tolerance = Flag.Parsed(
        "--tolerance",
        "T",
        "Stop once a round over the rows gains less than this share of the cost, such as 1e-5.",
        "a share of the cost, at least 0 and below 1, such as 1e-5",
        text => Flag.Real(text) is >= 0 and < 1 ? Flag.Real(text) : null
    );
    private readonly Option<double?> proofTime = Flag.Positive(
        "--prove",
        "SECONDS",
        "Then spends up to this long on proving how much lower the cost could be at most. For kmeans, weber and kmedians.",
        orZero: true
    );
    private readonly Option<int?> iterations = Flag.Whole("--max-iterations", "Stop a descent after this many steps.", 0);
    private readonly Option<int?> seed = Flag.Whole("--seed", "The random seed. Default: 1.", int.MinValue);
    private readonly Option<int?> threads = Threads();
    private readonly Option<string?> initial = Flag.Path("--init", "CENTERS.csv", "Centers to start from.");
    private readonly Option<string?> fixedCenters = Flag.Path(
        "--fixed",
        "CENTERS.csv",
        "Centers that do not move. They count toward k."
    );
    private readonly Option<string[]> bounds = Flag.List(
        "--bounds",
        "COLUMN=LOW..HIGH",
        "Keeps the centers within a range. Either end may be left out. Repeat it for more columns."
    );
    private readonly Option<double?> outlierDistance = Flag.Positive(
        "--outlier-distance",
        "R",
        "Rows farther than this from every center are outliers, and pull on none."
    );

    private readonly Option<ClusterLimits?> sizes = Flag.Parsed(
        "--sizes",
        "LOW..HIGH|equal",
        "How many rows each cluster holds. Either end may be left out.",
        "equal, or a range of whole numbers such as 10..50, 10.. or ..50",
        ParseSizes
    );
    private readonly Option<string?> capacity = Flag.Path(
        "--capacity",
        "COLUMN=LOW..HIGH",
        "Keeps this column's sum in each cluster within a range. The column is not clustered."
    );

    public Option[] Goals => [clusters, shape, objective, fixedCenters, bounds, outlierDistance, sizes, capacity];

    public Option[] Efforts => [effort, timeLimit, tolerance, iterations, proofTime, initial, seed, threads];

    public static Option<int?> Threads() =>
        Flag.Whole("--threads", "The most threads to use. It never changes a result. Default: all.", 1);

    public static Objective UsualObjective(DataRequest data) => data.Columns.Text is null ? Objective.KMeans : Objective.Cosine;

    public FitRequest Read(ParseResult parsed, DataRequest data, params IEnumerable<FitChange> changes)
    {
        var request = new FitRequest(
            new()
            {
                Clusters = 1,
                Objective = parsed.GetValue(objective) ?? UsualObjective(data),
                Shape = parsed.GetValue(shape) ?? Shape.Round,
                Effort = parsed.GetValue(effort) ?? Effort.Default,
                TimeLimit = parsed.GetValue(timeLimit) is { } seconds ? TimeSpan.FromSeconds(Math.Min(seconds, 1e9)) : null,
                ProofTime = parsed.GetValue(proofTime) is { } proof ? TimeSpan.FromSeconds(Math.Min(proof, 1e9)) : null,
                Tolerance = parsed.GetValue(tolerance) ?? 0,
                MaxIterations = parsed.GetValue(iterations),
                Seed = parsed.GetValue(seed) ?? 1,
                Threads = parsed.GetValue(threads),
                Space = data.Columns.Places is null ? Space.Flat : Space.Sphere,
                Limits = parsed.GetValue(sizes),
                OutlierDistance = parsed.GetValue(outlierDistance),
            }
        )
        {
            Clusters = parsed.GetValue(clusters),
            InitialCentersPath = parsed.GetValue(initial),
            FixedCentersPath = parsed.GetValue(fixedCenters),
            Bounds = [.. (parsed.GetValue(bounds) ?? []).SelectMany(text => ParseBounds("--bounds", text))],
            Capacity = parsed.GetValue(capacity) is { } range ? ParseCapacity(range) : null,
        };
        foreach (FitChange change in changes)
            request = change.ApplyTo(request);
        if (request is { Capacity: not null, Options.Limits: not null })
            throw new UsageException("Give --sizes or --capacity, not both: each center has one price, which can serve one limit.");

        // What an objective cannot take is known before any file is read.
        try
        {
            request.StandInOptions.Validate(data.Columns.Weight is not null);
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }

        return request;
    }

    private static (int, int)? ParseRange(string text) =>
        Array.ConvertAll(text.Split(".."), Flag.Integer) switch
        {
            [>= 1 and <= ClusteringOptions.MaxClusters and int k] => (k, k),
            [>= 1 and int low, <= ClusteringOptions.MaxClusters and int high] when low <= high => (low, high),
            _ => null,
        };

    private static ClusterLimits? ParseSizes(string text) =>
        text.Equals("equal", StringComparison.OrdinalIgnoreCase) ? ClusterLimits.EqualSizes
        : text.Split("..") is [var first, var last]
            && (first == "" ? 0 : Flag.Integer(first)) is >= 0 and int low
            && (last == "" ? int.MaxValue : Flag.Integer(last)) is int high
            && low <= high
            ? ClusterLimits.Sizes(low, high)
        : null;

    private static Bound ParseCapacity(string text) =>
        ParseBounds("--capacity", text).ToArray() is [{ High: >= 0 } only]
            ? only
            : throw new UsageException($"--capacity is {Text.Quote(text)}, but takes one column, with limits of at least 0.");

    private static IEnumerable<Bound> ParseBounds(string flag, string text)
    {
        static double? End(string end, double open) =>
            end.Trim().ToLowerInvariant() switch
            {
                "" => open,
                "inf" or "+inf" => double.PositiveInfinity,
                "-inf" => double.NegativeInfinity,
                _ => Flag.Real(end),
            };

        MatchCollection matches = BoundPattern().Matches(text);
        if (matches.Sum(match => match.Length) != text.Length || text.Length == 0)
            throw new UsageException($"{flag} is {Text.Quote(text)}, but must look like price=0..100.");
        return matches.Select(match =>
            (End(match.Groups[2].Value, double.NegativeInfinity), End(match.Groups[3].Value, double.PositiveInfinity))
                is (double low and <= Limits.Magnitude, double high and >= -Limits.Magnitude)
            && low <= high
                ? new Bound(match.Groups[1].Value, low, high)
                : throw new UsageException($"{flag} is {Text.Quote(text)}, but needs two numbers, the lower first.")
        );
    }

    [GeneratedRegex(@"\G(.+?)=([^=,]*?)\.\.([^=,]*)(,|$)")]
    private static partial Regex BoundPattern();
}
