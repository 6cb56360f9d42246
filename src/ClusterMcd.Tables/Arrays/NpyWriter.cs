using System.Text;

namespace ClusterMcd.Tables.Arrays;

/// <summary>Writes rows of doubles as a NumPy array.</summary>
public static class NpyWriter
{
    private const int Alignment = 64;

    public static bool IsMeantBy(string path) => NpyHeader.IsNamedSo(path);

    public static void Write(Stream stream, IReadOnlyList<double[]> rows)
    {
        string dictionary = FormattableString.Invariant(
            $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows.Count}, {rows[0].Length}), }}"
        );
        ReadOnlySpan<byte> version = [1, 0];
        int lead = NpyHeader.Magic.Length + version.Length + sizeof(ushort);
        int length = (lead + dictionary.Length + Alignment) / Alignment * Alignment - lead;

        using var writer = new BinaryWriter(new BufferedStream(stream), Encoding.ASCII, leaveOpen: true);
        writer.Write(NpyHeader.Magic);
        writer.Write(version);
        writer.Write((ushort)length);
        writer.Write(Encoding.ASCII.GetBytes(dictionary.PadRight(length - 1) + "\n"));
        foreach (double[] row in rows)
            Array.ForEach(row, writer.Write);
    }
}
