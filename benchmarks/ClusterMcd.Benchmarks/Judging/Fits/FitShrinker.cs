using ClusterMcd.Clustering;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Cuts a failing case down: it drops options, rows, columns and clusters for as long as the case still fails.</summary>
internal static class FitShrinker
{
    private const int MostTrials = 600;

    public static FitCase Shrink(FitCase failing, Func<FitCase, bool> fails)
    {
        int trials = 0;
        while (Smaller(failing).TakeWhile(_ => trials++ < MostTrials).FirstOrDefault(fails) is { } smaller)
            failing = smaller;
        return failing;
    }

    private static IEnumerable<FitCase> Smaller(FitCase input) =>
        WithFewerOptions(input).Where(other => other != input).Concat(WithFewerRows(input)).Concat(WithFewerColumns(input));

    private static IEnumerable<FitCase> WithFewerOptions(FitCase input)
    {
        ClusteringOptions options = input.Options;
        yield return input with { Options = options with { Effort = Effort.Fast } };
        yield return input with { Options = options with { ProofTime = null } };
        yield return input with { Options = options with { Algorithm = Algorithm.Mcd, Starts = 1 } };
        yield return input with { Options = options with { FixedCenters = null } };
        yield return input with { Options = options with { InitialCenters = null } };
        yield return input with { Options = options with { OutlierDistance = null } };
        yield return input with { Options = options with { Mu = double.PositiveInfinity } };
        yield return input with { Options = options with { MaxIterations = null, Tolerance = 0, TimeLimit = null } };
        yield return input with { MostClusters = null };
        yield return input with { CancelAtCheck = null };
        yield return input with { Weights = null };
        yield return input with { Set = null, SetHoldsOneCenter = false };
        yield return input with { Limits = null };
        yield return input with { Scanner = ScannerChoice.Chosen, StoredAs = StoredAs.Doubles };
        if (options.Clusters > input.FixedCount + Math.Max(1, options.InitialCenters?.Count ?? 0))
            yield return input with { Options = options with { Clusters = options.Clusters - 1 } };
    }

    /// <summary>Leaves out a half of the rows, then a quarter, and so on down to single rows.</summary>
    private static IEnumerable<FitCase> WithFewerRows(FitCase input)
    {
        int count = input.Rows.Length;
        for (int length = count / 2; length > 0; length /= 2)
        {
            foreach (int[] dropped in Enumerable.Range(0, count).Chunk(length))
            {
                int[] kept = [.. Enumerable.Range(0, count).Except(dropped)];
                if (kept.Length >= input.Options.Clusters && kept.Any(row => input.WeightOf(row) > 0))
                    yield return input.WithRows(kept);
            }
        }
    }

    private static IEnumerable<FitCase> WithFewerColumns(FitCase input)
    {
        bool onlyRowsHaveColumns =
            input is { Set: null, Options: { Space: Space.Flat, FixedCenters: null, InitialCenters: null } };
        int columns = input.Rows[0].Length;
        for (int column = 0; column < columns && columns > 1 && onlyRowsHaveColumns; column++)
        {
            double[][] rows = Array.ConvertAll(input.Rows, row => (double[])[.. row[..column], .. row[(column + 1)..]]);
            if (rows.All(row => input.Options.Objective != Objective.Cosine || row.Any(value => value != 0)))
                yield return input with { Rows = rows };
        }
    }
}
