using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Sampling;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Scoring;

/// <summary>
/// Judges what a range of k shows besides its best silhouette: whether the rows have clusters at all, and which other k are worth
/// a look.
/// </summary>
internal static class Evidence
{
    private const int ReferenceRows = 3000;
    private const int MostAlternatives = 3;

    /// <summary>A silhouette this much above every reference's, as a share of it, is more than chance.</summary>
    private const double Chance = 0.05;

    /// <summary>A silhouette is clear evidence if it covers this share of the way from the references' to 1.</summary>
    private const double ClearShare = 0.1;

    /// <summary>
    /// A k is an elbow if the step to it gains this many times what the next does. Without clusters, the ratio is at most 1.7.
    /// </summary>
    private const double Elbow = 1.9;

    /// <summary>Another peak comes close if it has this share of the best silhouette.</summary>
    private const double CloseShare = 0.9;

    /// <summary>
    /// Compares a silhouette with what the same k reaches on rows that have no clusters, both with the same blur. Returns null
    /// if time runs out.
    /// </summary>
    public static Structure? Judge(RowStore rows, KCandidate best, double blur, ClusteringOptions options, Deadline deadline)
    {
        int[] sample = RowSample.Uniform(rows.Count, Math.Max(ReferenceRows, 4 * best.K), row => rows.WeightOf(row) > 0);
        if (double.IsNaN(best.BlurredSilhouette) || sample.Length <= best.K)
            return Structure.None;
        RowStore typical = rows.Select(sample, Array.ConvertAll(sample, rows.WeightOf));
        var random = new SeededRandom((ulong)options.Seed);
        ReferenceCloud? cloud = null;
        RowStore Draw(bool flat)
        {
            if (typical is SparseRows sparse)
                return sparse.Shuffled(random);
            cloud ??= new(typical);
            return cloud.Draw(sample.Length, flat, random);
        }

        // Few rows fall into groups by chance, so they need more draws.
        int draws = 2 * Math.Clamp(ReferenceRows / sample.Length, 1, 10);
        Effort effort = options.Effort == Effort.Fast ? Effort.Fast : Effort.Default;
        var plain = new ClusteringOptions
        {
            Clusters = best.K,
            Objective = options.Objective,
            Space = options.Space,
            Effort = effort,
            Threads = options.Threads,
            Tolerance = 1e-4,
        };
        ObjectiveRules rules = ObjectiveRules.Of(options);
        double bar = 0;
        for (int draw = 0; draw < draws; draw++)
        {
            RowStore reference = rules.Prepare(rules.Present(Draw(flat: draw % 2 == 0)), "Row");
            if (DistinctRows.Merge(reference, best.K).Distinct < best.K)
                continue;
            int[] labels = FitDriver.FitUntil(new LocalRows(reference, AssignmentRule.NearestCenter), plain, deadline).Labels;
            if (deadline.Passed)
                return null;
            bar = Math.Max(bar, Silhouette.Of(reference, labels, best.K, 1, options.ThreadCount, blur).Blurred);
        }

        double lead = best.BlurredSilhouette - bar;
        if (lead >= ClearShare * (1 - bar))
            return Structure.Clear;
        return lead > Chance * bar ? Structure.Weak : Structure.None;
    }

    /// <summary>
    /// Returns the k of other peaks of the silhouette that come close to the best, and of sharp bends of the cost. The better
    /// come first.
    /// </summary>
    public static int[] Alternatives(IReadOnlyList<KCandidate> range, KCandidate best)
    {
        double SilhouetteAt(int i)
        {
            double silhouette = i >= 0 && i < range.Count ? range[i].BlurredSilhouette : 0;
            return silhouette > 0 ? silhouette : 0;
        }

        double Gain(int i) => Math.Log(range[i - 1].Cost / range[i].Cost);
        bool IsPeak(int i) => SilhouetteAt(i) > SilhouetteAt(i - 1) && SilhouetteAt(i) > SilhouetteAt(i + 1);
        bool IsElbow(int i) => i > 0 && i < range.Count - 1 && range[i].K > 2 && Gain(i) > Elbow * Gain(i + 1);
        double close = CloseShare * best.BlurredSilhouette;
        bool IsNotable(int i) => (IsPeak(i) && SilhouetteAt(i) >= close) || (IsElbow(i) && SilhouetteAt(i) >= 0.75 * close);
        return
        [
            .. Enumerable
                .Range(0, range.Count)
                .Where(i => range[i] != best && IsNotable(i))
                .OrderByDescending(SilhouetteAt)
                .Take(MostAlternatives)
                .Select(i => range[i].K),
        ];
    }
}
