using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Optimization;

namespace ClusterMcd.Clustering.Fitting;

/// <summary>Turns a caller's options into what a fit works with, and refuses what cannot work.</summary>
internal static class FitSetup
{
    /// <summary>Many sparse rows are filled in only beyond this share of nonzeros, since that multiplies their memory.</summary>
    private const double MostKeptDensity = 0.25;

    /// <summary>Refuses options that are out of range or do not go together, and returns their objective.</summary>
    /// <param name="options">The options.</param>
    /// <param name="columns">The length of a row.</param>
    /// <param name="ofRows">The features that come with the rows, such as weights.</param>
    public static ObjectiveRules Validate(ClusteringOptions options, int columns, FitFeature ofRows)
    {
        options.ValidateRanges(columns);
        ObjectiveRules objective = ObjectiveRules.Of(options);
        Capabilities.Require(options.Objective, Capabilities.FeaturesOf(options) | ofRows);
        return objective;
    }

    /// <inheritdoc cref="Validate(ClusteringOptions, int, FitFeature)"/>
    public static ObjectiveRules Validate(ClusteringOptions options, int columns, bool weighted) =>
        Validate(options, columns, weighted ? FitFeature.Weights : FitFeature.None);

    /// <summary>
    /// Returns the rows as the fit will hold them, or refuses a fit that has no room. Sparse rows stay so unless they are few and
    /// full, or the fit needs whole rows.
    /// </summary>
    public static RowStore Storage(RowStore rows, ClusteringOptions options, AssignmentRule rule)
    {
        if (rows.IsSparse)
        {
            FitMemory.RequireForSparseFit(rows.Columns, options);
            bool isWanted = (double)rows.Count * rows.Columns > RowStore.CheapToCopy
                || (rows is SparseRows sparse && SparseShape.Suits(sparse))
                || options.Scanner == Scanner.Sparse;
            if (Capabilities.KeepsRowsSparse(options) && isWanted)
                return rows;
            FitMemory.RequireToFillIn(rows);
            rows = rows.InPlace();
        }

        FitMemory.RequireForDenseFit(rows, options, rule);
        return rows;
    }

    /// <summary>
    /// Merges equal rows where the source's rule allows it, and refuses a fit with fewer rows than free centers.
    /// </summary>
    public static RowStore Distinct(RowStore rows, IRowSource source, ClusteringOptions options)
    {
        (RowStore merged, int distinct) = DistinctRows.Merge(rows, options.Clusters);
        if (source.Count == 0)
            throw new ArgumentException("There are no rows.");
        if (distinct == 0)
            throw new ArgumentException("All weights are 0, so there is nothing to fit.");

        // A rule that restricts may share equal rows out among several centers.
        int usable = source.Rule.Restricts ? rows.Count : distinct;
        if (usable < options.Clusters - options.FixedCount)
            throw new TooFewRowsException(options.Clusters, usable, ObjectiveRules.Of(options).RowNoun, source.HasWeights);
        return source.Rule.Restricts ? rows : merged;
    }

    /// <summary>Returns the context, and the fixed and initial centers one after the other.</summary>
    public static (FitContext Context, double[] Given) Create(ClusteringOptions options, RowStore typical)
    {
        var sets = new ConvexSet?[options.HasConstraints ? options.Clusters : 0];
        for (int label = 0; label < sets.Length; label++)
        {
            ConvexSet? own = options.CenterConstraints?.GetValueOrDefault(label);
            ConvexSet? shared = options.Constraints;
            sets[label] = own is null || shared is null ? own ?? shared : shared.Intersect(own);
        }

        ObjectiveRules objective = ObjectiveRules.Of(options);
        var context = new FitContext(objective, typical, options.ThreadCount, options.OutlierDistance ?? double.PositiveInfinity)
        {
            FixedCount = options.FixedCount,
            Constraints = sets,

            // The baselines are the textbook algorithms, which give every row its nearest center at every step.
            ForcedScanner = options.Algorithm == Algorithm.Mcd ? options.Scanner : Scanner.Tiles,
        };
        if (options.GivenCount == 0)
            return (context, []);

        IReadOnlyList<double>[] centers = [.. options.FixedCenters ?? [], .. options.InitialCenters ?? []];
        for (int label = 0; label < centers.Length; label++)
        {
            Require.Length(
                centers[label].Count,
                objective.Present(typical.Select([], null)).Columns,
                $"Given center {label} (from 0)"
            );
            Require.Finite([.. centers[label]], $"Given center {label}");
        }

        double[] given = objective.Prepare(RowMatrix.FromRows(centers).Store, "Given center").ToArray();
        for (int label = 0; label < centers.Length; label++)
            context.Constrain(label, given.AsSpan(label * typical.Columns, typical.Columns));
        return (context, given);
    }

    /// <summary>Returns the rows as nonzeros or as dense rows, whichever suits their values.</summary>
    public static RowStore BestStorage(RowStore rows, ClusteringOptions options)
    {
        if (options.Scanner is not null || !Capabilities.KeepsRowsSparse(options))
            return rows;
        if (rows is not SparseRows sparse)
            return SparseShape.CopyIfSuited(rows, options.Clusters) ?? rows;
        double numbers = (double)rows.Count * rows.Columns;
        bool savesMemory = numbers > RowStore.CheapToCopy && (sparse.Density <= MostKeptDensity || !FitMemory.HasRoomFor(numbers));
        return savesMemory || SparseShape.Suits(sparse) ? rows : rows.InPlace();
    }
}
