namespace Farkas.Modeling.Formats;

/// <summary>The container of a GDX file, versions 5 to 7: its labels, and the records of each symbol.</summary>
internal sealed class GdxFile
{
    private const int ProbeLength = 17;
    private const int HeaderMarker = 19510624;
    private const int EndOfData = 255;

    private readonly ArraySegment<byte> bytes;
    private readonly string name;
    private readonly int version;
    private readonly List<string> labels = [""];
    private readonly Dictionary<string, Symbol> symbols = new(StringComparer.OrdinalIgnoreCase);

    public GdxFile(InputFile file)
    {
        name = file.Name;
        if (!IsGdx(file.Head))
        {
            throw new InputException(name, 0, "this is not a little-endian GDX file");
        }

        bytes = file.ReadAll();
        var header = new GdxStream(bytes, name, ProbeLength + 1, compressed: false);
        header.Expect("GAMSGDX");
        version = header.ReadInt();
        if (version is < 5 or > 7)
        {
            throw new InputException(name, 0, $"GDX version {version} is not supported; versions 5 to 7 are");
        }

        bool compressed = version >= 6 && header.ReadInt() != 0;
        header.ReadString();
        header.ReadString();
        if (header.ReadInt() != HeaderMarker)
        {
            throw header.Damaged("the header is incomplete");
        }

        ReadSymbols(new GdxStream(bytes, name, ReadPosition(header), compressed));
        var table = new GdxStream(bytes, name, ReadPosition(header), compressed);
        table.Expect("_UEL_");
        for (int count = table.ReadInt(); count > 0; count--)
        {
            labels.Add(table.ReadString());
        }
    }

    /// <summary>Receives the labels of a record, and its one value or its level, marginal, lower, upper and scale.</summary>
    public delegate void RecordHandler(ReadOnlySpan<int> indices, ReadOnlySpan<double> values);

    /// <summary>The labels by number. The first is number 1.</summary>
    public IReadOnlyList<string> Labels => labels;

    public static bool IsGdx(ReadOnlySpan<byte> head) =>
        head is [2, 0x34, 0x12, ..] && head.Length > ProbeLength && head[ProbeLength..].StartsWith("{\aGAMSGDX"u8);

    public bool Declares(string symbol) => symbols.ContainsKey(symbol);

    public bool HasRecords(string symbol) => symbols.TryGetValue(symbol, out var found) && found.RecordCount > 0;

    /// <summary>Hands over each record of a symbol. A symbol that is not there has none.</summary>
    public void ReadRecords(string symbolName, int dimension, int valueCount, RecordHandler handle)
    {
        if (!HasRecords(symbolName))
        {
            return;
        }

        var symbol = symbols[symbolName];
        var data = new GdxStream(bytes, name, symbol.Position, symbol.Compressed);
        data.Expect("_DATA_");
        if (data.ReadByte() != dimension || symbol.ValueCount != valueCount)
        {
            throw new InputException(name, 0, $"the symbol '{symbolName}' has not the kind or dimension that an instance gives it");
        }

        data.ReadInt();
        int[] minimum = new int[dimension], width = new int[dimension], indices = new int[dimension];
        for (int axis = 0; axis < dimension; axis++)
        {
            minimum[axis] = data.ReadInt();
            width[axis] = ((long)data.ReadInt() - minimum[axis] + 1) switch { <= byte.MaxValue => 1, <= ushort.MaxValue => 2, _ => 4 };
        }

        var values = new double[valueCount];
        int deltaBase = version < 7 ? 10 : dimension, count = 0;
        for (int code; (code = data.ReadByte()) != EndOfData; count++)
        {
            if (code > deltaBase && dimension > 0)
            {
                indices[^1] += code - deltaBase;
            }

            for (int axis = Math.Max(code, 1) - 1; axis < dimension; axis++)
            {
                indices[axis] = minimum[axis] + (int)data.ReadInteger(width[axis]);
            }

            for (int field = 0; field < valueCount; field++)
            {
                values[field] = ReadValue(data);
            }

            if (indices.AsSpan().ContainsAnyExceptInRange(1, Math.Max(1, labels.Count - 1)) || (dimension > 0 && labels.Count == 1))
            {
                throw data.Damaged($"a record of '{symbolName}' has an unknown label");
            }

            handle(indices, values);
        }

        if (count != symbol.RecordCount)
        {
            throw data.Damaged($"'{symbolName}' has {count} records where its entry says {symbol.RecordCount}");
        }
    }

    private static double ReadValue(GdxStream data) => data.ReadByte() switch
    {
        0 or 1 => double.NaN,
        2 => double.PositiveInfinity,
        3 => double.NegativeInfinity,
        4 or 5 => 0,
        6 => 1,
        7 => -1,
        8 => 0.5,
        9 => 2,
        10 => data.ReadDouble(),
        _ => throw data.Damaged("a value has an unknown code"),
    };

    private long ReadPosition(GdxStream stream) => stream.ReadInteger(version >= 6 ? sizeof(long) : sizeof(int));

    private void ReadSymbols(GdxStream table)
    {
        table.Expect("_SYMB_");
        for (int count = table.ReadInt(); count > 0; count--)
        {
            string symbol = table.ReadString();
            long position = ReadPosition(table);
            int dimension = table.ReadInt();
            int valueCount = table.ReadByte() is 2 or 3 ? 5 : 1;
            table.ReadInt();
            int recordCount = table.ReadInt();
            table.ReadInt();
            table.ReadByte();
            table.ReadString();
            symbols[symbol] = new Symbol(position, valueCount, recordCount, version >= 6 && table.ReadByte() != 0);
            if (version >= 7)
            {
                for (int domains = table.ReadByte() != 0 ? dimension : 0; domains > 0; domains--)
                {
                    table.ReadInt();
                }

                for (int comments = table.ReadInt(); comments > 0; comments--)
                {
                    table.ReadString();
                }
            }
        }
    }

    private readonly record struct Symbol(long Position, int ValueCount, int RecordCount, bool Compressed);
}
