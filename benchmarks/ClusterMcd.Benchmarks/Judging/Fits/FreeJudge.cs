using ClusterMcd.Clustering;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Judges free shapes: their parts as any round fit, and their labels as those of the parts.</summary>
internal static class FreeJudge
{
    public static Fault? FindFault(FitCase input, Answer answer, ClusterModel parts, IReadOnlyList<int> partLabels)
    {
        if (new AnswerJudge(input, answer).FindFaultOfAnyShape() is { } fault)
            return fault;
        if (!partLabels.Distinct().Order().SequenceEqual(Enumerable.Range(0, answer.Centers.Length)))
            return new("cluster without a part");

        int[] ownParts = parts.Predict(input.ToMatrix());
        if (!ownParts.Select(part => part < 0 ? part : partLabels[part]).SequenceEqual(answer.Labels))
            return new("row is not with its part");

        int count = parts.Centers.Length;
        long[] sizes = [.. Enumerable.Range(0, count).Select(part => ownParts.LongCount(own => own == part))];
        FitCase round = input with { Options = input.Options with { Clusters = count }, MostClusters = null };
        return new AnswerJudge(round, answer with { Centers = parts.Centers, Labels = ownParts, Sizes = sizes }).FindFault();
    }
}
