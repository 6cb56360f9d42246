namespace ClusterMcd.Benchmarks.Judging.Minimization;

/// <summary>Puts generated problems to the optimizer and its answers to the judge.</summary>
internal static class MinimizationRun
{
    /// <summary>For each seed that fails: the seed, the fault, and a small problem with a fault of the same kind.</summary>
    public static IReadOnlyList<string> Failures(int firstSeed, int count) =>
        [.. Enumerable.Range(firstSeed, count).Select(Failure).OfType<string>()];

    private static string? Failure(int seed)
    {
        Recipe recipe = RecipeGenerator.Draw(seed);
        if (MinimizationJudge.Try(new(recipe)) is not { } fault)
            return null;
        bool FailsAlike(Recipe other) => MinimizationJudge.Try(new(other))?.Kind == fault.Kind;
        var small = new PlantedProblem(RecipeShrinker.Shrink(recipe, FailsAlike));
        return $"seed {seed}: {fault}\nshrunk: {MinimizationJudge.Try(small)}\n{small}";
    }
}
