using ClusterMcd.Tables.Parsing;

namespace ClusterMcd.Tables.Detecting;

/// <summary>
/// Weighs whether a row's numbers name the columns, as years, minutes or wavelengths do: a header is unlike the rows under it.
/// </summary>
internal sealed class NumberedHeader
{
    private readonly SampleRow row;
    private readonly SampleRow[] rowsBelow;
    private readonly double[] labels;
    private readonly double[][] below;
    private readonly double[] values;

    /// <param name="row">The first row of the table.</param>
    /// <param name="following">The others.</param>
    /// <param name="numeric">The columns in which those have numbers.</param>
    public NumberedHeader(SampleRow row, IEnumerable<SampleRow> following, int[] numeric)
    {
        int[] columns = Array.FindAll(numeric, column => row.KindAt(column) == CellKind.Number);
        double[] NumbersOf(SampleRow some) =>
            [
                .. columns
                    .Select(column => Numbers.TryParse(some[column], out double value) ? value : double.NaN)
                    .Where(double.IsFinite),
            ];

        this.row = row;
        rowsBelow = [.. following.Where(other => other.HasNumbers)];
        labels = NumbersOf(row);
        below = Array.ConvertAll(rowsBelow, NumbersOf);
        values = [.. below.SelectMany(numbers => numbers)];
        if (labels.Length == 0 || labels.Distinct().Count() < labels.Length || below.Length < 2 || values.Length == 0)
            return;

        bool isOrdered = labels.Length >= 2 && IsOrdered(labels);
        int signs = CountSigns();
        IsHeader = (labels.Length >= 2 && AreYears) || CountsFromZero || signs >= (isOrdered && labels.Length >= 3 ? 2 : 3);
        IsInDoubt = !IsHeader && (AreYears || signs >= (isOrdered ? 1 : 2));
    }

    public bool IsHeader { get; }

    public bool IsInDoubt { get; }

    private bool AreYears => labels.All(IsYear) && 2 * values.Count(IsYear) < below.Length;

    /// <summary>As pandas names columns.</summary>
    private bool CountsFromZero =>
        labels is [0, 1, ..]
        && labels.Index().All(label => label.Item == label.Index)
        && (labels.Length >= 5 || row[0].Length == 0 || (values.Length >= 20 && 10 * values.Count(double.IsInteger) < values.Length));

    public static bool IsYear(double value) => value is >= 1800 and <= 2100 && double.IsInteger(value);

    private static bool IsOrdered(double[] numbers) =>
        Steps(numbers).All(step => step > 0) || Steps(numbers).All(step => step < 0);

    private static bool IsEven(double[] numbers) =>
        numbers.Length >= 3
        && numbers[1] - numbers[0] is var first and not 0
        && Steps(numbers).All(step => Math.Abs(step - first) <= 1e-6 * Math.Abs(first));

    private static IEnumerable<double> Steps(double[] numbers) => numbers.Zip(numbers.Skip(1), (left, right) => right - left);

    /// <summary>A pattern that is too long for chance counts twice.</summary>
    private int CountSigns()
    {
        bool IsOwn(Func<double[], bool> pattern) => pattern(labels) && 10 * below.Count(pattern) <= below.Length;

        double low = values.Min();
        double high = values.Max();
        bool isLong = (labels.Length >= 6 && IsOwn(IsEven)) || (labels.Length >= 9 && IsOwn(IsOrdered));
        bool isFar = 2 * labels.Count(label => Math.Max(label - high, low - label) > high - low) > labels.Length;
        bool isRound = labels.All(double.IsInteger) && values.Length >= 8 && 4 * values.Count(double.IsInteger) <= values.Length;
        return (isLong ? 2 : 0) + ((bool[])[IsOwn(IsEven), isFar, isRound, HasOwnCorner()]).Count(sign => sign);
    }

    /// <summary>Whether the first cell is written unlike all below it: gene above g1, or country above Chad.</summary>
    private bool HasOwnCorner()
    {
        static (bool IsEmpty, bool IsLower, bool HasDigits) Shape(string cell) =>
            (cell.Length == 0, cell.Length > 0 && char.IsLower(cell[0]), cell.Any(char.IsDigit));

        return Shape(row[0]) is { HasDigits: false } corner
            && (corner.IsEmpty || corner.IsLower || rowsBelow.All(other => Shape(other[0]).HasDigits))
            && rowsBelow.All(other => Shape(other[0]) != corner);
    }
}
