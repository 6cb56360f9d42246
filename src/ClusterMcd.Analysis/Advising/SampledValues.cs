using ClusterMcd.Analysis.Input;
using ClusterMcd.Clustering;
using ClusterMcd.Tables.Preparing;

namespace ClusterMcd.Analysis.Advising;

/// <summary>The values of some rows in the file's units, for the rules that need more than a column's moments.</summary>
internal sealed class SampledValues
{
    private const int MostRows = 2000;

    private readonly RowMatrix rows;
    private readonly Preparation preparation;
    private readonly HashSet<double> missingCodes = [];

    public SampledValues(IFitData data)
    {
        preparation = data.Description.Preparation;
        rows = data.Sample.Subset(Draw(data.Sample, byWeight: data.Sample.Count < data.Description.Rows));
    }

    /// <summary>Returns one number of each row. A code for a missing value is NaN.</summary>
    public double[] Of(int column)
    {
        double[] codes = [.. missingCodes.Select(code => preparation.ToFitUnits(code, column))];
        double ValueAt(int row) =>
            codes.Contains(rows[row][column]) ? double.NaN : preparation.ToFileUnits(rows[row][column], column);
        return [.. Enumerable.Range(0, rows.Count).Select(ValueAt)];
    }

    /// <summary>Returns the distribution of one number.</summary>
    public Distribution DistributionOf(int column) => Distribution.Of(Of(column).Select(value => (value, 1.0)));

    public void TreatAsMissing(double code) => missingCodes.Add(code);

    /// <summary>
    /// Yields all rows, or a random one from each of equal stretches. The sample from workers favors far rows, which its weights undo.
    /// </summary>
    private static IEnumerable<int> Draw(RowMatrix rows, bool byWeight)
    {
        double WeightOf(int row) => byWeight ? rows.WeightOf(row) : 1;

        var random = new Random(0);
        int count = Math.Min(rows.Count, MostRows);
        double stretch = (byWeight ? Enumerable.Range(0, rows.Count).Sum(WeightOf) : rows.Count) / count;
        int row = 0;
        double reached = WeightOf(0);
        for (int drawn = 0; drawn < count; drawn++)
        {
            double place = (drawn + random.NextDouble()) * stretch;
            while (reached <= place && row + 1 < rows.Count)
                reached += WeightOf(++row);
            yield return row;
        }
    }
}
