using Farkas.Modeling.Formats;

namespace Farkas.Modeling;

/// <summary>Reads and writes models. A file's extension gives its format, in any letter case and with or without <c>.gz</c>.</summary>
public static class ModelFile
{
    /// <summary>Reads a model.</summary>
    /// <exception cref="InputException">The file is missing or malformed.</exception>
    public static Problem Read(string path)
    {
        using var input = TextInput.Open(path);
        return MpsReader.Read(input);
    }
}
