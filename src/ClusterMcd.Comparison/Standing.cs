namespace ClusterMcd.Comparison;

/// <summary>One method over many problems.</summary>
/// <param name="Name">The method.</param>
/// <param name="MeanGap">In percent. A cost below its reference counts as 0, so that it cannot pay for a miss elsewhere.</param>
/// <param name="WorstGap">In percent.</param>
/// <param name="Matched">The problems with a gap below 0.001%, which is what rounded references can show.</param>
/// <param name="Problems">The problems that it solved at all.</param>
/// <param name="Seconds">The geometric mean.</param>
public sealed record Standing(string Name, double MeanGap, double WorstGap, int Matched, int Problems, double Seconds)
{
    public static Standing[] Of(IEnumerable<ContestResult> contests) =>
        [
            .. from contest in contests
            from method in contest.Methods
            where method.Runs.Count > 0
            group (Gap: contest.Gap(method.Cost), method.Seconds) by method.Name into results
            select new Standing(
                results.Key,
                results.Average(result => Math.Max(0, result.Gap)),
                results.Max(result => result.Gap),
                results.Count(result => result.Gap < 0.001),
                results.Count(),
                Math.Exp(results.Average(result => Math.Log(result.Seconds)))
            ),
        ];
}
