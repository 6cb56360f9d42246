using System.Globalization;
using System.Runtime.InteropServices;
using ClusterMcd.Tables.Loading;
using ClusterMcd.Tables.Sources;

namespace ClusterMcd.Tables.Arrays;

/// <summary>
/// Parses a Matrix Market file. Its entries may come in any order, so all are read before the first row is known.
/// </summary>
internal sealed class MatrixMarket(TableSource source) : IDisposable
{
    private const int MostColumns = 2_000_000;
    private const int MostRows = 200_000_000;
    private const int LongestLine = 1 << 16;
    private const int EntriesBetweenChecks = 1 << 14;

    private readonly StreamReader text = new(source.Rewind(), leaveOpen: true);
    private readonly List<long> cells = [];
    private readonly List<double> values = [];
    private readonly char[] buffer = new char[LongestLine];
    private long line;

    public int Columns { get; private set; }

    public static bool Starts(byte[] head) =>
        System
            .Text.Encoding.UTF8.GetString(head, 0, Math.Min(head.Length, 20))
            .TrimStart('\uFEFF')
            .StartsWith("%%MatrixMarket", StringComparison.OrdinalIgnoreCase);

    public SparseNumbers Read(CancellationToken cancellation)
    {
        string[] banner = NextLine()!.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (
            banner
            is not [
                _,
                "matrix",
                var layout
                and ("coordinate" or "array"),
                var field
                and ("real" or "double" or "integer" or "unsigned-integer" or "pattern"),
                var symmetry
                and ("general" or "symmetric" or "skew-symmetric"),
            ]
        )
            throw source.Error(
                1,
                "only a matrix of real, integer or pattern entries can be read, general, symmetric or skew-symmetric."
            );
        bool isListed = layout == "coordinate";
        int mirror = symmetry switch { "general" => 0, "symmetric" => 1, _ => -1 };
        Span<double> numbers = stackalloc double[3];
        if (!Next(numbers[..(isListed ? 3 : 2)]))
            throw new DataException($"{source.Name} is cut short: it has no line with the matrix's size.");
        int rows = Whole(numbers[0], 1, MostRows, "the number of rows");
        Columns = Whole(
            numbers[1],
            mirror == 0 ? 1 : rows,
            mirror == 0 ? MostColumns : Math.Min(rows, MostColumns),
            "the number of columns"
        );
        long expected = isListed ? Whole(numbers[2], 0, Array.MaxLength / 2, "the number of entries")
            : mirror == 0 ? (long)rows * Columns
            : (long)rows * (rows + mirror) / 2;
        Room.RequireForMatrix(source.Name, rows, Columns, isListed ? expected : 0);

        // An array goes down each column, and a symmetric one starts at the diagonal or below it.
        int FirstRow(int column) => mirror == 0 ? 0 : column + (1 - mirror) / 2;
        (int Row, int Column) at = (FirstRow(0), 0);
        for (long entry = 0; entry < expected; entry++)
        {
            cancellation.ThrowIfCancellationRequested();

            // Neither a full array nor a symmetric matrix announces how many of its numbers are not zero.
            if (entry % EntriesBetweenChecks == 0)
                Room.RequireForMatrix(source.Name, rows, Columns, cells.Count);
            numbers[2] = 1;
            if (!Next(isListed ? numbers[..(field == "pattern" ? 2 : 3)] : numbers[2..]))
                throw new DataException($"{source.Name} is cut short: it announces {expected} entries, but has {entry}.");
            if (isListed)
                at = (Whole(numbers[0], 1, rows, "the row") - 1, Whole(numbers[1], 1, Columns, "the column") - 1);
            Add(at.Row, at.Column, numbers[2]);
            if (at.Row != at.Column)
                Add(at.Column, at.Row, mirror * numbers[2]);
            at = at.Row + 1 < rows ? (at.Row + 1, at.Column) : (FirstRow(at.Column + 1), at.Column + 1);
        }

        if (NextData() is not null)
            throw source.Error(line, $"the matrix goes on after the {expected} entries that it announces.");
        return Collect(rows);
    }

    public void Dispose() => text.Dispose();

    private void Add(int row, int column, double value)
    {
        if (value == 0)
            return;
        cells.Add((long)row * Columns + column);
        values.Add(value);
    }

    /// <summary>Entries of the same cell add up, as they do in SciPy.</summary>
    private SparseNumbers Collect(int rows)
    {
        CollectionsMarshal.AsSpan(cells).Sort(CollectionsMarshal.AsSpan(values));
        var numbers = new SparseNumbers();
        for (int row = 0, entry = 0; row < rows; row++)
        {
            for (; entry < cells.Count && cells[entry] / Columns == row; entry++)
            {
                if (entry > 0 && cells[entry] == cells[entry - 1])
                    numbers.Open[^1] += values[entry];
                else
                    numbers.Add((int)(cells[entry] % Columns), values[entry]);
            }

            numbers.EndRow();
        }

        return numbers;
    }

    private int Whole(double value, int least, int most, string what) =>
        double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : throw source.Error(line, $"{what} is {Text.Number(value)}, but must be a whole number from {least} to {most}.");

    private bool Next(Span<double> numbers)
    {
        if (NextData() is not { } data)
            return false;
        Span<Range> parts = stackalloc Range[4];
        bool isSound = data.AsSpan().SplitAny(parts, " \t", StringSplitOptions.RemoveEmptyEntries) == numbers.Length;
        for (int i = 0; i < numbers.Length && isSound; i++)
        {
            isSound = double.TryParse(data.AsSpan(parts[i]), NumberStyles.Float, CultureInfo.InvariantCulture, out numbers[i])
                && Math.Abs(numbers[i]) <= Limits.Magnitude;
        }

        return isSound
            ? true
            : throw source.Error(line, $"{Text.Quote(data)} is not {Text.Count(numbers.Length, "number")} within ±1e100.");
    }

    private string? NextData()
    {
        string? data;
        do
            data = NextLine()?.Trim();
        while (data is "" or ['%', ..]);
        return data;
    }

    private string? NextLine()
    {
        line++;
        int length = 0;
        for (int next = text.Read(); next != '\n'; next = text.Read())
        {
            if (next < 0)
                return length == 0 ? null : new(buffer, 0, length);
            if (length == buffer.Length)
                throw source.Error(line, "the line is longer than the limit of 64 kB.");
            buffer[length++] = (char)next;
        }

        return new(buffer, 0, length);
    }
}
