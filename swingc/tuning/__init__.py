"""What tune needs beside schedules and programs: windows, folders, and the measurements that decide them."""
