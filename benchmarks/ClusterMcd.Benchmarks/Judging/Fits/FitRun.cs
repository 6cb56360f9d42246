using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>The outcome of judging the cases of many seeds.</summary>
/// <param name="Statuses">For each case the fit's status, or null if there was no fit.</param>
/// <param name="Failures">For each case that failed: its seed, the fault, and the smallest case found with such a fault.</param>
internal sealed record FitRun(IReadOnlyList<DescentStatus?> Statuses, IReadOnlyList<string> Failures)
{
    public static FitRun Of(Func<int, FitCase> generator, int firstSeed, int count)
    {
        List<DescentStatus?> statuses = [];
        List<string> failures = [];
        for (int seed = firstSeed; seed < firstSeed + count; seed++)
        {
            FitCase input = generator(seed);
            Ruling ruling = FitJudge.Judge(input);
            statuses.Add(ruling.Status);
            if (ruling.Fault is not { } fault)
                continue;
            FitCase small = FitShrinker.Shrink(input, other => FitJudge.Judge(other).Fault?.Kind == fault.Kind);
            failures.Add($"seed {seed}: {fault}\n    {small}");
        }

        return new(statuses, failures);
    }

    /// <summary>How many cases ended in each way, the most frequent first.</summary>
    public string Tally() =>
        string.Join(
            ", ",
            Statuses
                .CountBy(status => status?.ToString() ?? "refused")
                .OrderByDescending(count => count.Value)
                .Select(count => $"{count.Value} {count.Key}")
        );
}
