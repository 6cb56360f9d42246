using ClusterMcd.Tables;

namespace ClusterMcd.Analysis;

/// <summary>How one column's levels spread over the clusters.</summary>
/// <param name="Column">Its name.</param>
/// <param name="Counts">For each level, the rows in each cluster. Missing values have the level "".</param>
public sealed record Spread(string Column, Dictionary<string, long[]> Counts);

/// <summary>What the columns that were not clustered say about a fit. It reads the table once more.</summary>
public sealed class CarriedColumns
{
    private const int MostColumns = 12;
    private const int MostLevels = 200;

    private readonly Dictionary<int, string> names = [];

    /// <param name="fit">The fit.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="named">The rows whose names are wanted.</param>
    public CarriedColumns(FitAnalysis fit, LocalData rows, IReadOnlySet<int> named)
    {
        ColumnChoice choice = fit.Description.Choice;
        (int Index, Column Column)[] carried = fit.Description.ArrayColumns is null
            ? [.. choice.Table.Index().Where(each => !choice.Uses(each.Item))]
            : [];
        int naming = carried
            .Where(each => each.Column is { Kind: ColumnKind.Text or ColumnKind.RowId or ColumnKind.Date, Variety.NamesRows: true })
            .OrderBy(each =>
                each.Column.Kind == ColumnKind.Date || each.Column.Variety.IsProse ? 2
                : each.Column.Kind == ColumnKind.RowId ? 1
                : 0
            )
            .Select(each => each.Index)
            .FirstOrDefault(-1);
        if (fit.Description.IsText)
            naming = Column.Find([.. choice.Table.Select(column => column.Name)], choice.Features[0].Column);
        Dictionary<int, Spread> spreads = carried
            .Where(each =>
                each.Column.Variety is var variety
                && variety.Values > 0
                && (variety.HasFewLevels || 10 * variety.Distinct <= variety.Values)
            )
            .Where(each => each.Column.Name != choice.Weight && each.Column.Kind != ColumnKind.Date)
            .OrderBy(each => each.Column.Variety.Distinct)
            .Take(MostColumns)
            .ToDictionary(each => each.Index, each => new Spread(each.Column.Name, new(CategoryFeature.Comparer)));

        int[] labels = fit.Labeling.Labels;
        MissingMarks missing = MissingMarks.Usual.With(fit.Description.MissingMarks);
        rows.ForEachRow((row, cells) =>
        {
            if (named.Contains(row))
                names[row] = naming >= 0 && cells.TextAt(naming) is [_, ..] name ? name : cells.Place;
            foreach ((int column, Spread spread) in spreads)
            {
                if (labels[row] < 0 || spread.Counts.Count > MostLevels)
                    continue;
                string level = CategoryFeature.LevelOf(cells.TextAt(column), missing) ?? "";
                if (!spread.Counts.TryGetValue(level, out long[]? counts))
                    spread.Counts[level] = counts = new long[fit.K];
                counts[labels[row]]++;
            }
        });
        Spreads =
        [
            .. spreads
                .OrderBy(each => each.Key)
                .Select(each => each.Value)
                .Where(spread => spread.Counts.Count is > 1 and <= MostLevels),
        ];
    }

    public Spread[] Spreads { get; }

    /// <summary>Its cell in a column that tells the rows apart, or else its place.</summary>
    public string NameOf(int row) => names[row];
}
